// Turns `\sqsubseteq` into `⊑` when the name ends. The table is the server's.

import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { endedName } from "./abbreviation";
import type { Experimental } from "./protocol";

export function replaceSymbols(client: () => LanguageClient | undefined): vscode.Disposable {
  return vscode.workspace.onDidChangeTextDocument(async ({ document, contentChanges, reason }) => {
    const editor = vscode.window.activeTextEditor;
    // There is a reason only for an undo or a redo.
    const isWanted = reason === undefined && vscode.workspace.getConfiguration("peri").get("replaceSymbols", true);
    const [change, ...others] = contentChanges;
    if (document.languageId !== "utp" || editor?.document !== document || !isWanted) return;
    if (change === undefined || others.length > 0) return;

    const end = change.range.start;
    const name = endedName(document.lineAt(end.line).text.slice(0, end.character), change.text);
    const table = (client()?.initializeResult?.capabilities.experimental as Experimental | undefined)?.symbols;
    const symbol = name && table?.[name];
    if (name && symbol) await editor.edit((edit) => edit.replace(new vscode.Range(end.translate(0, -name.length), end), symbol));
  });
}
