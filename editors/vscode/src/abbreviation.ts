// Finding a symbol's name, such as `\sqsubseteq`, that has just been ended. It must not know the editor.

/** The name at the end of `before`, with its backslash, if `typed` cannot go on with it. */
export function endedName(before: string, typed: string): string | undefined {
  if (!/^(?:[^\p{L}\p{N}_]|\r?\n\s*|\(\)|\{\})$/u.test(typed)) return undefined;
  // `/\` and `/_\` are operators.
  return /(?<!\/_?)\\[A-Za-z]+$/.exec(before)?.[0];
}
