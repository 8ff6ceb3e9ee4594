// The page as people use it, on a large screen and on a phone.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import axe from "axe-core";

import { exported, visit } from "./visit.js";

/** @import { BrowserContextOptions, Page } from "playwright-core" */

const ATTACK = "</script><img src=x onerror=alert(1)>";

/** @type {Record<string, BrowserContextOptions>} */
const DEVICES = {
  "on a light desktop": { viewport: { width: 1440, height: 900 }, colorScheme: "light" },
  "on a dark phone": { viewport: { width: 360, height: 740 }, colorScheme: "dark", isMobile: true, hasTouch: true },
};

const SORT = ["run", "example:quicksort", "--input", "[5, 2, 8, 1]"];
const sort = exported("sort", SORT);
const part = exported("part", SORT, { flags: ["--from", "10", "--to-step", "20"] });
const game = exported("game", ["repl", "branching.palg"], { typed: readFileSync("branching.txt", "utf8") });
const hostile = exported("hostile", ["repl", "hostile.palg"], { typed: readFileSync("hostile.txt", "utf8") });
const starving = exported("starving", ["explore", "starving.palg"]);
const stuck = exported("stuck", ["explore", "../cases/processes/philosophers.palg"]);

/**
 * @param {Page} page
 * @param {string} selector
 */
async function text(page, selector) {
  return (await page.textContent(selector)) ?? "";
}

/**
 * @param {Page} page
 * @param {string[]} keys
 * @returns Where the page then says that it is.
 */
async function press(page, ...keys) {
  for (const key of keys) {
    await page.keyboard.press(key);
  }
  return text(page, "#place");
}

/** @param {Page} page */
async function violations(page) {
  await page.evaluate(axe.source);
  const { violations } = /** @type {axe.AxeResults} */ (await page.evaluate("axe.run()"));
  return violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id}: ${target}`));
}

for (const [where, device] of Object.entries(DEVICES)) {
  test(`keys, buttons and the slider step ${where}`, () =>
    visit(sort, device, async (page) => {
      const end = await page.getAttribute("#slider", "max");
      assert.equal(await press(page, "ArrowLeft"), `Step 0 of ${end}`);
      assert.equal(await press(page, "ArrowRight", "Space", "PageDown", "ArrowLeft"), `Step 2 of ${end}`);
      assert.equal(await press(page, "Shift+ArrowRight"), `Step 12 of ${end}`);
      assert.equal(await page.locator("#chart .current").count(), 1);
      assert.equal(await page.locator("#source .current").count(), 1);
      assert.match(await text(page, "#calls li"), /^\w+line \d+.*low = 0/);
      assert.equal(await press(page, "End", "ArrowRight"), `Step ${end} of ${end}`);
      assert.equal(await text(page, "#exchanges .out span"), "[1, 2, 5, 8]");

      await page.locator("#slider").fill("1");
      assert.match(await text(page, "#spoken"), /xs = \[5, 2, 8, 1\]/);
      assert.match(await text(page, "#picture"), /5281/);
      await page.focus("#slider");
      assert.equal(await press(page, "ArrowRight"), `Step 2 of ${end}`);
      await page.getByRole("button", { name: "Next step" }).click();
      assert.equal(await press(page, "Space"), `Step 4 of ${end}`);
      await page.getByRole("button", { name: "First step" }).click();
      assert.equal(await press(page), `Step 0 of ${end}`);
    }));

  test(`each branch and note can be reached ${where}`, () =>
    visit(game, device, async (page) => {
      await page.locator("#slider").fill("1");
      await page.getByRole("button", { name: /^Branch 3/ }).click();
      assert.equal(await press(page), "Step 2 of 4, branch 3");
      const outputs = [];
      for (let branch = 0; branch < 4; branch += 1) {
        await press(page, "]", "End");
        outputs.push(await text(page, "#exchanges .out span"));
      }
      assert.deepEqual(outputs, ["32", "11", "21", "31"]);
      await page.locator("#notes button").press("Enter");
      assert.equal(await press(page), "Step 3 of 4, branch 4");
      assert.equal(await text(page, "#remarks .note"), "A branch of a branch.");
      assert.equal(await press(page, "Home", "."), "Step 3 of 4, branch 4");
      await page.locator("#branches button").first().press("Enter");
      assert.equal(await press(page), "Step 2 of 4, branch 1");
    }));

  test(`what the user wrote stays text ${where}`, () =>
    visit(hostile, device, async (page) => {
      for (const branch of ["1", "2"]) {
        assert.match(await press(page, "Home", ...Array(20).fill("ArrowRight")), RegExp(`branch ${branch}`));
        for (const pane of ["#source", "#notes", "#exchanges", "#next", "#spoken", "#steps"]) {
          assert.ok((await text(page, pane)).includes(ATTACK), pane);
        }
        assert.ok((await text(page, "#branches")).includes("><svg onload=alert(2)>"));
        assert.equal(await page.locator("img, [onload], [onerror]").count(), 0);
        await press(page, "]");
      }
    }));

  test(`a counterexample goes round its loop, and a deadlock says who waits ${where}`, async () => {
    await visit(starving, device, async (page) => {
      const end = Number(await page.getAttribute("#slider", "max"));
      await press(page, "End");
      assert.match(await text(page, "#remarks .loop"), /repeat for ever.*served/);
      assert.deepEqual(await page.locator("#chart .marker").allTextContents().then((all) => all.sort()), ["P0", "P1"]);
      await page.getByRole("button", { name: "Go round again" }).click();
      assert.equal(await press(page), `Step ${end - 2} of ${end}`);
    });
    await visit(stuck, device, async (page) => {
      await press(page, "End");
      assert.match(await text(page, "#next"), /^deadlock.*waits/);
      assert.equal(await page.locator("#processes .blocked").count(), await page.locator("#processes li").count());
    });
  });

  test(`axe finds no fault ${where}`, async () => {
    for (const address of [`${sort}#step=12`, `${game}#step=3&branch=4`, `${starving}#step=99`]) {
      await visit(address, device, async (page) => assert.deepEqual(await violations(page), []));
    }
  });
}

const [DESKTOP] = Object.values(DEVICES);

test("a part keeps the numbers of its steps, and the address names one", () =>
  visit(`${part}#step=15`, DESKTOP, async (page) => {
    assert.match(await press(page), /^Step 15 /);
    assert.match(await press(page, "Home"), /^Step 10 /);
    await page.locator("#slider").fill("20");
    assert.equal(await text(page, "#remarks .gap"), "The steps that follow are not on this page.");
    await page.waitForURL(/#step=20&branch=1$/);
  }));

test("playing stops at the end", () =>
  visit(part, DESKTOP, async (page) => {
    await press(page, "+", "+", "+", "+", "p");
    await page.getByText("Step 20 of").waitFor();
    assert.equal(await page.getAttribute("#play", "aria-pressed"), "false");
  }));

test("Tab alone reaches the switches, and a key changes the theme", () =>
  visit(sort, DESKTOP, async (page) => {
    await press(page, "Tab", "Enter");
    assert.equal(await page.isVisible("#source"), false);
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.equal(await background(), "rgb(243, 244, 247)");
    await press(page, "d");
    assert.equal(await background(), "rgb(16, 19, 25)");
    await press(page, "?");
    assert.match(await page.getByRole("dialog").innerText(), /up to 20,000 steps/);
  }));
