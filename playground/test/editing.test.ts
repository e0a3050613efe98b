// Writing and running a development in the page.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import type { Route } from "playwright-core";
import { screenshot } from "../../scripts/testing";
import { NAT, User, newProfile } from "./user";

const PLUS = `${NAT}plus : nat -> nat -> nat -> type.  %mode plus +M +N -P.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
%worlds () (plus _ _ _).  %total M (plus M _ _).
`;

/** A theorem that N + 0 = N, with these clauses. */
function plusZ(clauses: string, name = "plus-z"): string {
  return `${name} : {N:nat} plus N z N -> type.  %mode ${name} +N -D.
${clauses}
%worlds () (${name} _ _).
%total N (${name} N _).
`;
}

test("an error shows as it is typed, and a quick fix mends it", async (t) => {
  const user = await User.visit(await newProfile(t));
  assert.equal(await user.write(`% 𝔹 → λ\n${NAT}`), "ok: 3 constants");
  await user.page.keyboard.type("one : nta.");
  await user.sees(".cm-lintRange-error", /^nta$/);
  await user.press("welcome.elf:3");
  await user.press("Change to nat");
  assert.equal(await user.status(), "ok: 4 constants");
  await user.page.keyboard.press("ControlOrMeta+z");
  assert.match(await user.status(), /^failed: 1 error/);
});

test("hover shows a reconstructed type", async (t) => {
  const user = await User.visit(await newProfile(t));
  await user.write(PLUS);
  await user.page.locator(".lf-object", { hasText: "plus/z" }).hover();
  await user.sees(".hover", "plus/z : {N:nat} plus z N N");
});

test("a goal is shown, and is filled by typing", async (t) => {
  const user = await User.visit(await newProfile(t));
  await user.sees(".owed", "plus (s N) z (s N)");
  await user.sees(".goal", "D : plus N z N");
  await user.sees(".answers", "Sum = s (s z)");
  await user.page.locator(".goal .place").click();
  await user.page.keyboard.type("(plus/s D)");
  assert.equal(await user.status(), "ok: 9 constants, 2 certified theorems");
});

test("a goal is filled by a lemma", async (t) => {
  const user = await User.visit(await newProfile(t));
  const lemma = plusZ("- : plus-z z plus/z.  - : plus-z (s N) (plus/s D) <- plus-z N D.");
  await user.write(PLUS + lemma + plusZ("- : again N _.", "again"));
  await user.press("Fill");
  await user.page
    .getByRole("option", { name: /^plus-z/ })
    .first()
    .click();
  assert.match(await user.text(), /again N (\w+) <- plus-z \w+ \1\./);
  assert.match(await user.status(), /^ok/);
});

test("a clause is split on the variable at the cursor", async (t) => {
  const user = await User.visit(await newProfile(t));
  await user.write(PLUS + plusZ("- : plus-z Number _."));
  await user.page.locator(".lf-free", { hasText: "Number" }).click();
  await user.press("Split on Number");
  assert.match(await user.text(), /- : plus-z z _\.\n- : plus-z \(s \w+\) _\./);
  assert.match(await user.status(), /^failed: 2 errors/);
});

test("a split that cannot be made says why", async (t) => {
  const user = await User.visit(await newProfile(t));
  await user.write(`${PLUS + plusZ("only : plus-z Number _.")}same = only.`);
  await user.page.locator(".lf-free", { hasText: "Number" }).click();
  await user.sees("#actions span", "a later declaration mentions this clause");
});

test("the prover proves a case", async (t) => {
  const user = await User.visit(await newProfile(t));
  await user.page.locator(".goal .place").click();
  await user.press("Prove this case");
  await user.sees("#proof .proved", "Proved this case of plus-z");
  assert.match(await user.status(), /^ok: .*2 certified/);
  await screenshot(user.page, "proved");
});

test("the prover proves a theorem, or refutes it", async (t) => {
  const user = await User.visit(await newProfile(t));
  const prove = async (text: string) => {
    await user.write(`% 𝔹\n${text}`);
    await user.page.locator(".problems .place").first().click();
    await user.press("Prove this theorem");
  };
  await prove(PLUS + plusZ(""));
  await user.sees("#proof .proved", "Proved plus-z");
  assert.match(await user.status(), /^ok: .*2 certified/);
  await prove(PLUS + plusZ("").replace("N z N", "N z z"));
  await user.sees("#proof .refuted", "plus-z is false");
});

test("a proof of a text that has changed is shown, and not put in", async (t) => {
  const profile = await newProfile(t);
  const user = await User.visit(profile);
  await user.page.locator(".goal .place").click();
  await user.sees("#actions button", "Prove this case");
  // The prover's worker starts only after the edit.
  const held = new Promise<Route>(
    (resolve) => void profile.route("**/worker.js", resolve, { times: 1 }),
  );
  await user.press("Prove this case");
  const worker = await held;
  assert.equal(await user.write(NAT), "ok: 3 constants");
  await worker.continue();
  await user.sees("#proof", /has changed.*plus\/s/);
  assert.equal(await user.text(), NAT);
});

test("a query gives its answers in pages, or says why it has none", async (t) => {
  const user = await User.visit(await newProfile(t));
  await user.write(PLUS);
  await user.query("plus X z Y");
  await user.press("More answers");
  await user.sees("#solutions", "X = s (s (s (s (s (s (s (s (s z))))))))");
  await user.query("plus z z (s z)");
  await user.sees("#solutions", "no-solution");
});

test("an error in another file leads to its tab", async (t) => {
  const user = await User.visit(await newProfile(t));
  await user.openExample("lambda/sources.cfg");
  await user.press("progress.elf");
  assert.match(await user.write(""), /^failed/);
  await user.press(/^safety.elf:\d+/);
  await user.sees("#tabs [aria-current=true]", "safety.elf");
});

test("%trustme needs the switch, and what it assumes is listed", async (t) => {
  const user = await User.visit(await newProfile(t));
  assert.match(await user.write(PLUS + plusZ("").replace("%total", "%trustme %total")), /^failed/);
  await user.page.getByLabel("unsafe").check();
  assert.match(await user.status(), /^ok: .*1 assumption/);
  await user.sees(".theorems", "assumed plus-z");
});

test("markup in a name stays text, and the download has it", async (t) => {
  const user = await User.visit(await newProfile(t));
  await user.write("c : <img/src=x>.");
  await user.sees(".problems code", "<img/src=x>");
  assert.equal(await user.page.locator("aside img").count(), 0);
  const [file] = await Promise.all([user.page.waitForEvent("download"), user.press("Download")]);
  assert.equal(readFileSync(await file.path(), "utf8"), "c : <img/src=x>.");
});

for (const [name, width, height] of [
  ["wide", 1280, 800],
  ["narrow", 360, 740],
] as const) {
  for (const colorScheme of ["light", "dark"] as const) {
    test(`the page fits a ${name} screen, in ${colorScheme}`, async (t) => {
      const profile = await newProfile(t, { viewport: { width, height }, colorScheme });
      const { page } = await User.visit(profile);
      await page.locator(".lf-free", { hasText: "N" }).nth(-4).click();
      await page.locator("#actions button").first().waitFor();
      await screenshot(page, `${name}-${colorScheme}`);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
      const paper = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      assert.equal(paper === "rgb(255, 255, 255)", colorScheme === "light");
    });
  }
}
