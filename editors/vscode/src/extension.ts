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

function program(): string {
  const setting = vscode.workspace.getConfiguration().get<string>(SETTING, "").trim();
  return setting === "" ? "astep" : setting;
}

async function reportMissing(command: string): Promise<void> {
  const message = `"${command}" is no astep with a language server. Install astep, or say where it is in ${SETTING}.`;
  if (await vscode.window.showErrorMessage(message, "Open the Setting")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", SETTING);
  }
}

async function start(): Promise<void> {
  await deactivate();
  const command = program();
  try {
    await promisify(execFile)(command, ["lsp", "--help"]);
  } catch {
    void reportMissing(command);
    return;
  }
  client = new LanguageClient("astep", "astep", { command, args: ["lsp"] }, { documentSelector: [{ language: "palg" }] });
  await client.start();
}

function restart(): Promise<void> {
  restarting = restarting.then(start, start);
  return restarting;
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    registerDebugging(program),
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
