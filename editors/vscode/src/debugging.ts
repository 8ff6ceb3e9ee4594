// Starts `astep dap`, and shows its open decisions.

import * as vscode from "vscode";

import { type Decision, Decisions, type Prompter } from "./decision";

const TYPE = "astep";
/** The requests that take a run away from its decision. */
const MOVES = ["continue", "next", "stepIn", "stepOut", "stepBack", "reverseContinue", "restart"];

/** As much of a message of the Debug Adapter Protocol as is looked at. */
interface Message {
  command?: string;
  event?: string;
  arguments?: { context?: string };
  body?: unknown;
}

function tokenOf(signal: AbortSignal): vscode.CancellationToken {
  const source = new vscode.CancellationTokenSource();
  signal.addEventListener("abort", () => {
    source.cancel();
  });
  return source.token;
}

// A stop moves the focus to the source, which must not close the question.
const prompter: Prompter = {
  pick: ({ title, refusal, signal }, entries) =>
    vscode.window.showQuickPick(
      entries,
      { title, placeHolder: refusal, ignoreFocusOut: true, matchOnDescription: true },
      tokenOf(signal),
    ),
  type: ({ title, refusal, signal }, value) =>
    vscode.window.showInputBox({ title, prompt: refusal, value, ignoreFocusOut: true }, tokenOf(signal)),
};

function launchOf(file: vscode.Uri): vscode.DebugConfiguration {
  return { type: TYPE, request: "launch", name: "Step through this file", program: file.fsPath, stopOnEntry: true };
}

/** Without a `launch.json`, the configuration is empty. */
function resolve(configuration: vscode.DebugConfiguration): vscode.DebugConfiguration {
  const document = vscode.window.activeTextEditor?.document;
  const isEmpty = !configuration.request && !configuration.name;
  return isEmpty && document?.languageId === "palg" ? { ...configuration, ...launchOf(document.uri) } : configuration;
}

function adapter(program: string, session: vscode.DebugSession): vscode.DebugAdapterExecutable {
  // Runs are recorded under the adapter's folder.
  const launched: unknown = session.configuration.program;
  const beside = typeof launched === "string" ? vscode.Uri.joinPath(vscode.Uri.file(launched), "..") : undefined;
  return new vscode.DebugAdapterExecutable(program, ["dap"], { cwd: (session.workspaceFolder?.uri ?? beside)?.fsPath });
}

function tracker(decisions: Decisions): vscode.DebugAdapterTracker {
  return {
    onWillReceiveMessage(request: Message): void {
      if (MOVES.includes(request.command ?? "")) decisions.leave();
      if (request.command === "evaluate" && request.arguments?.context === "repl") decisions.dismiss();
    },
    onDidSendMessage(message: Message): void {
      if (message.event === "astep/decision") void decisions.arrive(message.body as Decision);
      if (message.event === "continued" || message.event === "terminated") decisions.leave();
    },
  };
}

export function registerDebugging(program: () => Promise<string>): vscode.Disposable {
  const sessions = new Map<string, Decisions>();
  return vscode.Disposable.from(
    vscode.debug.registerDebugConfigurationProvider(TYPE, {
      resolveDebugConfiguration: (_, configuration) => resolve(configuration),
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, {
      createDebugAdapterDescriptor: async (session) => adapter(await program(), session),
    }),
    vscode.debug.registerDebugAdapterTrackerFactory(TYPE, {
      createDebugAdapterTracker(session) {
        const decisions = new Decisions(prompter, (answer) => session.customRequest("astep/answer", { answer }));
        sessions.set(session.id, decisions);
        return tracker(decisions);
      },
    }),
    vscode.debug.onDidTerminateDebugSession((session) => {
      sessions.get(session.id)?.leave();
      sessions.delete(session.id);
    }),
    vscode.commands.registerCommand("astep.answer", async () => {
      const decisions = sessions.get(vscode.debug.activeDebugSession?.id ?? "");
      await (decisions?.isOpen ? decisions.ask() : vscode.window.showInformationMessage("The run needs no answer here."));
    }),
    vscode.commands.registerCommand("astep.debug", async (given?: vscode.Uri) => {
      const file = given ?? vscode.window.activeTextEditor?.document.uri;
      if (file) await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(file), launchOf(file));
    }),
  );
}
