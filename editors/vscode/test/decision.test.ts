import assert from "node:assert/strict";
import { test } from "node:test";

import { type Decision, Decisions, type Entry, type Prompter, type Question } from "../src/decision";

const CHOICE: Decision = {
  kind: "choice",
  prompt: "Which arm?",
  options: [
    { label: "spend", description: "coins = 1" },
    { label: "earn", description: "coins = 4" },
  ],
  count: "2",
};
const INPUT: Decision = { kind: "input", prompt: "An Int", options: [], count: "infinite" };

/** What the user does in turn: picks a label or types a text, presses Escape, or waits until the question closes. */
type Move = string | { escape: true } | { wait: true };

/** The log has each question and each answer that was sent. The adapter refuses the answer `x`. */
function session(moves: Move[]): { decisions: Decisions; log: string[] } {
  const log: string[] = [];
  const play = (shown: string, { title, refusal, signal }: Question): Promise<string | undefined> => {
    log.push(`${title} ${shown}${refusal === undefined ? "" : ` (${refusal})`}`);
    const move = moves.shift() ?? assert.fail("one question too many");
    return new Promise((resolve) => {
      if (typeof move === "string") resolve(move);
      else if ("escape" in move) resolve(undefined);
      else signal.addEventListener("abort", () => { resolve(undefined); });
    });
  };
  const shown = (entry: Entry): string => `${entry.label}: ${entry.description ?? ""}`;
  const prompter: Prompter = {
    async pick(question, entries) {
      const label = await play(`[${entries.map(shown).join("; ")}]`, question);
      return entries.find((entry) => entry.label === label);
    },
    type: (question, start) => play(`<${start}>`, question),
  };
  const send = (answer: string): Promise<void> => {
    log.push(`sent ${answer}`);
    return answer === "x" ? Promise.reject(new Error("x is no Int")) : Promise.resolve();
  };
  return { decisions: new Decisions(prompter, send), log };
}

const LIST = "Which arm? [spend: coins = 1; earn: coins = 4]";

void test("a pick sends the option's label, and closes the decision", async () => {
  const { decisions, log } = session(["spend"]);
  await decisions.arrive(CHOICE);
  assert.deepEqual(log, [LIST, "sent spend"]);
  assert.equal(decisions.isOpen, false);
});

void test("a list that is cut short says so, and takes a typed answer", async () => {
  const { decisions, log } = session(["Type an answer…", "x", "7"]);
  await decisions.arrive({ ...CHOICE, count: "1000000000000000000000" });
  assert.deepEqual(log, [
    "Which arm? [Type an answer…: 2 of 1000000000000000000000 are listed; spend: coins = 1; earn: coins = 4]",
    "Which arm? <>",
    "sent x",
    "Which arm? <x> (x is no Int)",
    "sent 7",
  ]);
});

void test("an input without options is typed, and may be empty", async () => {
  const { decisions, log } = session([""]);
  await decisions.arrive(INPUT);
  assert.deepEqual(log, ["An Int <>", "sent "]);
});

void test("Escape sends nothing, and the question can be asked again", async () => {
  const { decisions, log } = session([{ escape: true }, "earn"]);
  await decisions.arrive(CHOICE);
  assert.equal(decisions.isOpen, true);
  await decisions.ask();
  assert.deepEqual(log, [LIST, LIST, "sent earn"]);
});

void test("a question closes when the next decision comes, or the run moves on", async () => {
  const { decisions, log } = session([{ wait: true }, { wait: true }]);
  const first = decisions.arrive(CHOICE);
  const second = decisions.arrive(INPUT);
  await first;
  decisions.leave();
  await second;
  await decisions.ask();
  assert.deepEqual(log, [LIST, "An Int <>"]);
});

void test("an answer that comes as the run moves on is not sent", async () => {
  const { decisions, log } = session(["earn"]);
  const asked = decisions.arrive(CHOICE);
  decisions.leave();
  await asked;
  assert.deepEqual(log, [LIST]);
});
