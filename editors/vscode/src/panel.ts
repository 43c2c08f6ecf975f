// The panel that follows the cursor with the goals.

import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { page } from "./page";
import type { Goals } from "./protocol";

/** A cursor that keeps moving is not asked about. */
const PAUSE_MS = 50;

export class GoalPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private hasBeenOpen = false;
  private timer: NodeJS.Timeout | undefined;
  private asking = new vscode.CancellationTokenSource();
  private readonly listeners = [
    vscode.window.onDidChangeTextEditorSelection(() => this.refresh()),
    vscode.window.onDidChangeActiveTextEditor(() => this.refresh()),
  ];

  constructor(private readonly client: () => LanguageClient | undefined) {}

  open(): void {
    const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    this.hasBeenOpen = true;
    if (this.panel === undefined) {
      this.panel = vscode.window.createWebviewPanel("peri.goals", "Goals", beside);
      this.panel.webview.html = page(null, []);
      this.panel.onDidDispose(() => (this.panel = undefined));
    }
    this.panel.reveal(undefined, true);
    this.refresh();
  }

  refresh(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.ask(), PAUSE_MS);
  }

  private async ask(): Promise<void> {
    const [editor, client] = [vscode.window.activeTextEditor, this.client()];
    if (editor?.document.languageId !== "utp" || client === undefined) return;
    if (!this.hasBeenOpen && vscode.workspace.getConfiguration("peri").get("openGoals", true)) return this.open();
    if (this.panel === undefined) return;

    this.asking.cancel();
    const { token } = (this.asking = new vscode.CancellationTokenSource());
    const cursor = editor.selection.active;
    const place = client.code2ProtocolConverter.asTextDocumentPositionParams(editor.document, cursor);
    // A request fails if an edit overtakes it, and the edit brings another.
    const answer = await client.sendRequest<Goals | null>("peri/goals", place, token).catch(() => undefined);
    if (answer === undefined || token.isCancellationRequested || this.panel === undefined) return;
    const isHere = ({ range }: vscode.Diagnostic) => range.start.line <= cursor.line && cursor.line <= range.end.line;
    const problems = vscode.languages.getDiagnostics(editor.document.uri).filter(isHere);
    this.panel.webview.html = page(answer, problems.map((problem) => problem.message));
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(...this.listeners).dispose();
    this.panel?.dispose();
  }
}
