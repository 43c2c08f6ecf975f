// The goal panel's page. It must not know the editor.

import type { Goal, Goals } from "./protocol";

const STYLE = `
  pre { font-family: var(--vscode-editor-font-family); font-size: var(--vscode-editor-font-size); white-space: pre-wrap; margin: 0.2em 0; }
  h3 { font-weight: normal; margin: 1.2em 0 0.4em; color: var(--vscode-descriptionForeground); }
  b { color: var(--vscode-textLink-foreground); }
  .problem { border-left: 3px solid var(--vscode-editorWarning-foreground); padding-left: 0.6em; margin-top: 1.2em; }`;

function escape(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function section(goal: Goal, index: number, all: Goal[]): string {
  const line = (lead: string, text: string) => `<pre><b>${escape(lead)}</b>${escape(text)}</pre>`;
  const label = goal.label === null ? "" : ` (${escape(goal.label)})`;
  const assumptions = goal.assumptions.map(({ name, text }) => line(name === null ? "" : `${name} : `, text));
  return `<h3>Goal ${index + 1} of ${all.length}${label}</h3>${assumptions.join("")}${line("⊢ ", goal.claim)}`;
}

function goalsOf(answer: Goals | null): string {
  if (answer === null) return "<p>Put the cursor in a proof to see its goals.</p>";
  const remark = answer.reached ? "" : "<p>The proof stops before the cursor. These are its last goals.</p>";
  return remark + (answer.goals.map(section).join("") || "<p>No goals are left.</p>");
}

/** `problems` are the messages about the cursor's line. */
export function page(answer: Goals | null, problems: string[]): string {
  const policy = `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`;
  const messages = problems.map((message) => `<pre class="problem">${escape(message)}</pre>`).join("");
  return `<!DOCTYPE html><html><head><meta charset="utf-8">${policy}<style>${STYLE}</style></head><body>${goalsOf(answer)}${messages}</body></html>`;
}
