// Connects VS Code to `astep lsp` and `astep dap`.

import { execFile } from "node:child_process";
import { promisify } from "node:util";

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { registerDebugging } from "./debugging";

const SETTING = "astep.path";

let client: LanguageClient | undefined;
/** Each restart waits for the one before. */
let restarting = Promise.resolve();

/** The program of the setting. Rejects, and says what to do, unless that has the subcommand. */
async function programWith(subcommand: string): Promise<string> {
  const setting = vscode.workspace.getConfiguration().get<string>(SETTING, "").trim();
  const program = setting === "" ? "astep" : setting;
  try {
    await promisify(execFile)(program, [subcommand, "--help"]);
  } catch (cause) {
    throw new Error(`Cannot run "${program} ${subcommand}". Install astep, or say where it is in ${SETTING}.`, { cause });
  }
  return program;
}

async function reportMissing(error: Error): Promise<void> {
  if (await vscode.window.showErrorMessage(error.message, "Open the Setting")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", SETTING);
  }
}

async function start(): Promise<void> {
  await deactivate();
  const command = await programWith("lsp").catch((error: unknown) => void reportMissing(error as Error));
  if (command === undefined) return;
  client = new LanguageClient("astep", "astep", { command, args: ["lsp"] }, { documentSelector: [{ language: "palg" }] });
  await client.start();
}

function restart(): Promise<void> {
  restarting = restarting.then(start, start);
  return restarting;
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    registerDebugging(() => programWith("dap")),
    vscode.commands.registerCommand("astep.restart", restart),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration(SETTING)) await restart();
    }),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  const stopping = client;
  client = undefined;
  if (stopping?.needsStop()) await stopping.dispose();
}
