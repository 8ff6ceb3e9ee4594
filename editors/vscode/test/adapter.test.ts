// Drives `astep dap` with the client that the protocol's makers give for tests. `ASTEP` names the program.

import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { type TestContext, test } from "node:test";

import { DebugClient } from "@vscode/debugadapter-testsupport";

import { type Decision, Decisions } from "../src/decision";

const PROGRAM = resolve(process.env.ASTEP ?? "../../target/debug/astep");
const PATIENCE = 60_000;

const SUMS = `algorithm sums
input Nat
output Int
state { seen: List<Int> }
main(n) {
  let answer = sum(n)
  return answer
}
proc sum(n: Int) -> Int {
  seen := seen ++ [n]
  if n == 0 { return 0 }
  let rest = sum(n - 1)
  return rest + n
}
`;

const RACE = `algorithm race
output Int
state { total: Int }
process Adder(me in 1..2) {
  let seen = total
  total := seen + 1
}
fin = total
`;

interface Started {
  client: DebugClient;
  folder: string;
  program: string;
}

async function start(context: TestContext, source: string): Promise<Started> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "astep ")));
  const program = join(folder, "a.palg");
  writeFileSync(program, source);
  const client = new DebugClient(PROGRAM, "dap", "astep", { cwd: folder }, true);
  client.defaultTimeout = PATIENCE;
  await client.start();
  context.after(async () => {
    await client.stop();
    rmSync(folder, { recursive: true });
  });
  return { client, folder, program };
}

/** Waits for the stop that a request leads to, which must have this reason and line. */
async function stopsAt(client: DebugClient, request: Promise<unknown>, reason: string, line: number): Promise<void> {
  await Promise.all([request, client.assertStoppedLocation(reason, { line })]);
}

async function scopeOf(client: DebugClient, threadId: number, name: string): Promise<number> {
  const [frame] = (await client.stackTraceRequest({ threadId })).body.stackFrames;
  assert.ok(frame);
  const { scopes } = (await client.scopesRequest({ frameId: frame.id })).body;
  return scopes.find((scope) => scope.name === name)?.variablesReference ?? 0;
}

async function variables(client: DebugClient, variablesReference: number): Promise<string[]> {
  const response = await client.variablesRequest({ variablesReference });
  return response.body.variables.map(({ name, value }) => `${name} = ${value}`);
}

void test("a run stops at a breakpoint, steps both ways, ends, and is recorded", async (context) => {
  const { client, folder, program } = await start(context, SUMS);
  const thread = { threadId: 1 };
  await client.hitBreakpoint({ program, inputs: ["2"] }, { path: program, line: 6 });
  await stopsAt(client, client.stepInRequest(thread), "step", 10);
  await stopsAt(client, client.nextRequest(thread), "step", 11);
  assert.deepEqual(await variables(client, await scopeOf(client, 1, "Locals")), ["n = 2"]);
  await stopsAt(client, client.stepBackRequest(thread), "step", 10);
  await stopsAt(client, client.stepOutRequest(thread), "step", 7);
  await stopsAt(client, client.reverseContinueRequest(thread), "breakpoint", 6);
  await Promise.all([client.continueRequest(thread), client.assertOutput("stdout", "3\n"), client.waitForEvent("terminated")]);
  assert.equal(readdirSync(join(folder, "sessions")).length, 1);
});

void test("conditional and data breakpoints stop it, and values unfold", async (context) => {
  const { client, program } = await start(context, SUMS);
  await client.launch({ program, inputs: ["3"], record: false });
  await client.setBreakpointsRequest({ source: { path: program }, breakpoints: [{ line: 11, condition: "n == 2" }] });
  await stopsAt(client, client.configurationDoneRequest(), "breakpoint", 11);

  const variablesReference = await scopeOf(client, 1, "Fields");
  const { dataId } = (await client.dataBreakpointInfoRequest({ variablesReference, name: "seen" })).body;
  assert.ok(dataId);
  await client.setDataBreakpointsRequest({ breakpoints: [{ dataId }] });
  await stopsAt(client, client.continueRequest({ threadId: 1 }), "data breakpoint", 11);
  const seen = await client.evaluateRequest({ expression: "seen", context: "watch" });
  assert.deepEqual(await variables(client, seen.body.variablesReference), ["[0] = 3", "[1] = 2", "[2] = 1"]);
});

void test("processes are threads, and the pick list schedules them", async (context) => {
  const { client, program } = await start(context, RACE);
  await client.launch({ program, record: false });
  const { threads } = (await client.threadsRequest()).body;
  assert.deepEqual(threads.map(({ name }) => name), ["Adder[1]", "Adder[2]"]);

  // Both read before either writes, so an update is lost.
  const picks = ["Adder[1]", "Adder[2]", "Adder[1]"];
  const decisions = new Decisions(
    {
      pick(_, entries) {
        const label = picks.shift();
        return Promise.resolve(entries.find((entry) => entry.label === label));
      },
      type: () => Promise.resolve(undefined),
    },
    (answer) => client.customRequest("astep/answer", { answer }),
  );
  client.on("astep/decision", (event: { body: Decision }) => void decisions.arrive(event.body));
  await client.evaluateRequest({ expression: "auto on", context: "repl" });
  await Promise.all([client.configurationDoneRequest(), client.assertOutput("stdout", "1\n"), client.waitForEvent("terminated")]);
  assert.deepEqual(picks, []);
});

void test("an endless run is paused, and an unknown request is refused", async (context) => {
  const { client, program } = await start(context, "algorithm a\nmain {\n  let n = 0\n  loop { n := n + 1 }\n}\n");
  await Promise.all([client.configurationSequence(), client.launch({ program, record: false })]);
  await assert.rejects(client.customRequest("dance"), /no request `dance`/);
  await stopsAt(client, client.pauseRequest({ threadId: 1 }), "pause", 4);
});
