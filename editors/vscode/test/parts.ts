// The parts that need no editor: the goal page, symbol names, and the grammars as the editor's own engine runs them.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { OnigScanner, OnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, Registry, parseRawGrammar } from "vscode-textmate";
import { endedName } from "../src/abbreviation";
import { page } from "../src/page";

void test("the page shows each goal, and takes nothing for markup", () => {
  const goal = { label: "Cons", assumptions: [{ name: "ih", text: "a <b> c" }], claim: "p & q" };
  const html = page({ goals: [goal], reached: true }, ["<img>"]);
  for (const part of ["Goal 1 of 1 (Cons)", "ih : </b>a &#60;b&#62; c", "⊢ </b>p &#38; q", "&#60;img"]) assert.ok(html.includes(part), part);
  assert.match(page({ goals: [], reached: true }, []), /No goals/);
  assert.match(page({ goals: [goal], reached: false }, []), /stops before/);
});

void test("a name ends at the first character that cannot go on with it", () => {
  assert.equal(endedName("P \\sqsubseteq", " "), "\\sqsubseteq");
  assert.equal(endedName("\\lambda", "\n  "), "\\lambda");
  assert.equal(endedName("\\neg", "()"), "\\neg");
  assert.equal(endedName("x \\in", "t"), undefined);
  assert.equal(endedName("x \\in", ""), undefined);
  assert.equal(endedName("p /\\not", " "), undefined);
});

void test("the grammars colour keywords, and leave comments whole", async () => {
  await loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new Registry({
    onigLib: Promise.resolve({ createOnigScanner: (sources) => new OnigScanner(sources), createOnigString: (text) => new OnigString(text) }),
    loadGrammar: (scope) => {
      const path = `syntaxes/${scope.replace("source.", "")}.json`;
      return Promise.resolve(parseRawGrammar(readFileSync(path, "utf8"), path));
    },
  });
  const colours = async (scope: string, line: string) => {
    const tokens = (await registry.loadGrammar(scope))?.tokenizeLine(line, INITIAL).tokens ?? [];
    return tokens.flatMap((it) => it.scopes.slice(1, 2).map((name) => `${line.slice(it.startIndex, it.endIndex)} ${name.split(".")[0]}`));
  };
  assert.deepEqual(await colours("source.utp", "theorem t (P 'a) : x' ⊑ Q by simp -- by"), [
    "theorem keyword", "t entity", "'a entity", "⊑ keyword", "by keyword", "-- by comment",
  ]);
  assert.deepEqual(await colours("source.cspm", "assert P [T= STOP -- if"), ["assert keyword", "[T= keyword", "STOP constant", "-- if comment"]);
});
