// Reads the TextMate grammar with the engine that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const GRAMMAR = "../textmate/palg.tmLanguage.json";
/** The scopes that each class of the samples may have. */
const SCOPES: Record<string, RegExp> = {
  keyword: /^(keyword|storage|variable\.language|constant\.language)\./,
  builtin: /^support\./,
  name: /^(source\.palg|entity\.|meta\.embedded)/,
  string: /^string\./,
  number: /^constant\.numeric\./,
  comment: /^comment\./,
};

void test("each sample has the class that it should", async () => {
  await loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new Registry({
    onigLib: Promise.resolve({ createOnigScanner, createOnigString }),
    loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(GRAMMAR, "utf8"), GRAMMAR)),
  });
  const grammar = (await registry.loadGrammar("source.palg")) ?? assert.fail("the grammar does not load");
  const samples = readFileSync("../highlighting.txt", "utf8").split("\n").filter((line) => /^\w/.test(line));
  const wrong: string[] = [];
  for (const sample of samples) {
    const [, kind = "", marked = ""] = /^(\w+) +(.*)$/.exec(sample) ?? [];
    const { tokens } = grammar.tokenizeLine(marked.replace(/[«»]/g, ""), INITIAL);
    for (const [before, mark] of [...marked.matchAll(/«(.*?)»/g)].entries()) {
      const start = mark.index - 2 * before;
      const token = tokens.find((each) => each.startIndex <= start && start + mark[0].length - 2 <= each.endIndex);
      const scope = token?.scopes.at(-1) ?? "several tokens";
      if (!SCOPES[kind]?.test(scope)) wrong.push(`${mark[0]} is ${scope} in: ${sample}`);
    }
  }
  assert.ok(samples.length > 0);
  assert.deepEqual(wrong, []);
});
