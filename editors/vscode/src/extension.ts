// Runs `elfin lsp` for the window, and starts it anew when its settings change.

import {
  type ExtensionContext,
  type OutputChannel,
  Uri,
  commands,
  window,
  workspace,
} from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { WORKING_FOLDER, configuredBinary, faultOf } from "./binary";

let client: LanguageClient | undefined;

/** Settles when each start and stop so far has, so that two servers never run at once. */
let settled = Promise.resolve();

async function explainMissing(context: ExtensionContext, problem: string): Promise<void> {
  const [install, choose, retry] = ["How to install", "Set the path", "Try again"] as const;
  const advice =
    "Install elfin from a release's archive or wheel, or with `cargo install`. " +
    "Then put it on the PATH, or set `elfin.path`.";
  const chosen = await window.showErrorMessage(`${problem}. ${advice}`, install, choose, retry);
  if (chosen === install) {
    await commands.executeCommand(
      "markdown.showPreview",
      Uri.joinPath(context.extensionUri, "readme.md"),
    );
  } else if (chosen === choose) {
    await commands.executeCommand("workbench.action.openSettings", "elfin.path");
  } else if (chosen === retry) {
    await commands.executeCommand("elfin.restart");
  }
}

async function start(context: ExtensionContext, outputChannel: OutputChannel): Promise<void> {
  const command = configuredBinary();
  const fault = await faultOf(command);
  if (fault !== undefined) {
    void explainMissing(context, `The program \`${command}\` ${fault}`);
    return;
  }
  const isUnsafe = workspace.getConfiguration("elfin").get<unknown>("unsafe") === true;
  const server = {
    command,
    args: isUnsafe ? ["lsp", "--unsafe"] : ["lsp"],
    options: { cwd: WORKING_FOLDER },
  };
  const documentSelector = [
    { language: "lf", scheme: "file" },
    { language: "lf", scheme: "untitled" },
    { language: "lf-sources", scheme: "file" },
  ];
  client = new LanguageClient("elfin", "elfin", server, { documentSelector, outputChannel });
  await client.start();
}

async function stop(): Promise<void> {
  const old = client;
  client = undefined;
  // A server that has died or hangs cannot be stopped in good order, and is ended regardless.
  await old?.dispose().catch(() => undefined);
}

export function activate(context: ExtensionContext): void {
  const output = window.createOutputChannel("elfin");
  const restart = (): void => {
    settled = settled
      .then(stop)
      .then(() => start(context, output))
      .catch((error: unknown) => {
        output.appendLine(String(error));
      });
  };
  context.subscriptions.push(
    output,
    commands.registerCommand("elfin.restart", restart),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("elfin")) restart();
    }),
  );
  restart();
}

export function deactivate(): Promise<void> {
  return settled.then(stop);
}
