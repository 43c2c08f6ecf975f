// The messages that are Peri's own. docs/editors.md describes them.

import type { Range } from "vscode-languageclient";

export interface Goal {
  label: string | null;
  assumptions: { name: string | null; text: string }[];
  claim: string;
}

export interface Goals {
  goals: Goal[];
  reached: boolean;
}

export interface Status {
  uri: string;
  running: Range | null;
  done: boolean;
}

export interface Experimental {
  /** By name, with the backslash. */
  symbols: Record<string, string>;
}
