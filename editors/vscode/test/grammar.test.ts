// The grammar, run by the engine that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

await oniguruma.loadWASM(
  readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")).buffer,
);
const source = readFileSync(new URL("../syntaxes/lf.tmLanguage.json", import.meta.url), "utf8");
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: () => Promise.resolve(textmate.parseRawGrammar(source, "lf.json")),
}).loadGrammar("source.lf");

/** The stretches of a text whose scope starts with `kind`, run together. */
function scoped(kind: string, text: string): string {
  assert.ok(grammar);
  let [state, found] = [textmate.INITIAL, ""];
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    const own = tokens.filter((it) => it.scopes.at(-1)?.startsWith(kind));
    found += own.map((it) => line.slice(it.startIndex, it.endIndex)).join("");
    state = ruleStack;
  }
  return found;
}

test("comments end where the lexer ends them", () => {
  assert.equal(scoped("comment", "a % b\nc %%d\n%\n%mode e"), "% b%%d%");
  assert.equal(scoped("comment", "a %{ b %{ c\n}% d }% e"), "%{ b %{ c}% d }%");
  assert.equal(scoped("comment", 'a "% b" %. c\nd'), "%. cd");
});

test("only whole words are reserved", () => {
  assert.equal(scoped("keyword", "%total a->b == c -> d <- (e = f)"), "%total-><-=");
  assert.equal(scoped("storage", "a : types -> sub/type -> type."), "type");
});

test("names that are declared, bound or free", () => {
  const text = "of/lam : of (lam E') T <- {x:tm} of x _ -> isA.\ntwo = s.";
  assert.equal(scoped("entity", text), "of/lamtwo");
  assert.equal(scoped("variable", text), "E'Tx_");
});
