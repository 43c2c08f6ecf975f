// Marks the item that is being checked.

import * as vscode from "vscode";
import type { Status } from "./protocol";

export class RunningMarks implements vscode.Disposable {
  private readonly style = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor("editor.rangeHighlightBackground"),
    overviewRulerColor: new vscode.ThemeColor("progressBar.background"),
  });

  show({ uri, running }: Status): void {
    const lines = running === null ? [] : [new vscode.Range(running.start.line, 0, running.end.line, 0)];
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(this.style, editor.document.uri.toString() === uri ? lines : []);
    }
  }

  dispose(): void {
    this.style.dispose();
  }
}
