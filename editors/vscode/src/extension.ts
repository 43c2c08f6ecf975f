// Starts `peri lsp`, and adds what the protocol has no word for. All knowledge of the languages is the server's.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { GoalPanel } from "./panel";
import { RunningMarks } from "./running";
import type { Status } from "./protocol";
import { replaceSymbols } from "./symbols";

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const running = () => (client?.isRunning() ? client : undefined);
  const panel = new GoalPanel(running);
  const marks = new RunningMarks();
  const restart = async () => {
    await deactivate();
    await start((status) => {
      marks.show(status);
      if (status.done) panel.refresh();
    });
  };
  context.subscriptions.push(
    panel,
    marks,
    replaceSymbols(running),
    vscode.commands.registerCommand("peri.showGoals", () => panel.open()),
    vscode.commands.registerCommand("peri.restart", restart),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("peri.program") || change.affectsConfiguration("peri.arguments")) await restart();
    }),
  );
  await restart();
}

async function start(onStatus: (status: Status) => void): Promise<void> {
  const settings = vscode.workspace.getConfiguration("peri");
  const command = settings.get("program", "peri");
  const args = ["lsp", ...settings.get<string[]>("arguments", [])];
  const documentSelector = ["utp", "cspm"].flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme })));
  client = new LanguageClient("peri", "Peri", { command, args }, { documentSelector });
  client.onNotification("peri/status", onStatus);
  try {
    await client.start();
  } catch {
    const advice = "Install it with `cargo install --path repl`, or give its path in the setting `peri.program`.";
    void vscode.window.showErrorMessage(`Peri could not be started as \`${command}\`. ${advice}`);
  }
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.stop();
  client = undefined;
}
