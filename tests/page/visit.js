// Making a page with astep, and opening it in the Chromium on PATH.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

/** @import { BrowserContextOptions, Page } from "playwright-core" */

const HERE = fileURLToPath(new URL(".", import.meta.url));
const ASTEP = process.env.ASTEP ?? join(HERE, "../../target/debug/astep");

const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find(existsSync);
assert(executablePath, "there is no chromium on PATH");

const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
const folder = mkdtempSync(join(tmpdir(), "astep-page-"));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/**
 * Records a session and exports it.
 * @param {string} name
 * @param {string[]} command Paths in it start from this folder.
 * @param {{ typed?: string, flags?: string[] }} options What the command reads, and the flags of the export.
 * @returns The address of the page.
 */
export function exported(name, command, { typed = "", flags = [] } = {}) {
  const session = join(folder, `${name}.jsonl`);
  spawnSync(ASTEP, [...command, "--record", session], { cwd: HERE, input: typed });
  const { status, stdout, stderr } = spawnSync(ASTEP, ["export", session, "--to", "html", ...flags], { maxBuffer: 5e6 });
  assert.equal(status, 0, String(stderr));
  writeFileSync(join(folder, `${name}.html`), stdout);
  return pathToFileURL(join(folder, `${name}.html`)).href;
}

/**
 * Whatever `use` does, the page must log nothing, ask for nothing and never scroll sideways.
 * @param {string} address
 * @param {BrowserContextOptions} device
 * @param {(page: Page) => Promise<void>} use
 */
export async function visit(address, device, use) {
  const context = await browser.newContext(device);
  const page = await context.newPage();
  /** @type {string[]} */
  const troubles = [];
  /** @type {string[]} */
  const requests = [];
  page.on("console", (message) => troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(String(error)));
  page.on("dialog", (dialog) => {
    troubles.push(`a dialog: ${dialog.message()}`);
    void dialog.dismiss();
  });
  page.on("request", (request) => requests.push(request.url().split("#")[0]));
  try {
    await page.goto(address);
    await page.waitForSelector("#unready", { state: "detached" });
    await use(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), device.viewport?.width);
  } finally {
    await context.close();
    assert.deepEqual(troubles, []);
  }
  assert.deepEqual(requests, [address.split("#")[0]]);
}
