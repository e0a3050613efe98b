// Whatever the checker cannot finish gives a message, and the page lives on.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import type { BrowserContext } from "playwright-core";
import { DIST, NAT, User, newProfile } from "./user";

const ENDLESS = `${NAT}loop : nat -> type.  - : loop N <- loop (s N).
grow : nat -> type.  - : grow N <- grow (s N) <- grow N.
`;

async function livesOn(user: User): Promise<void> {
  assert.equal(await user.write(`${NAT}alive : nat.`), "ok: 4 constants");
  await user.sees(".lf-object", "alive");
}

/** Has each worker run a script before its own. */
async function beforeWorker(profile: BrowserContext, script: string): Promise<void> {
  const body = script + readFileSync(path.join(DIST, "worker.js"), "utf8");
  await profile.route("**/worker.js", (it) => it.fulfill({ body, contentType: "text/javascript" }));
}

test("an endless query reaches a limit, in the text and in the form", async (t) => {
  const user = await User.visit(await newProfile(t));
  assert.match(await user.write(`${ENDLESS}%query 1 1 loop z.`), /^incomplete/);
  await user.sees(".problems", /search-\w+-limit/);
  await user.query("grow z");
  await user.sees("#solutions", /search-\w+-limit/);
  await livesOn(user);
});

test("deep terms reach a limit", async (t) => {
  const user = await User.visit(await newProfile(t));
  const nested = (open: string, middle: string, close: string) =>
    open.repeat(20_000) + middle + close.repeat(20_000);
  for (const declaration of [
    `deep = ${nested("(s ", "z", ")")}.`,
    `deep : ${nested("nat -> ", "nat", "")}.`,
    `deep = ${nested("[x:nat] ", "z", "")}.`,
  ]) {
    assert.match(await user.write(NAT + declaration), /^incomplete/);
    await user.sees("#results", "depth-limit");
  }
  await livesOn(user);
});

test("a check that takes too long is stopped, and so is one of an old text", async (t) => {
  const profile = await newProfile(t);
  await profile.clock.install();
  const user = await User.visit(profile);
  const slow = ENDLESS + "%query 1 1 loop z.\n".repeat(5000);
  await user.paste(slow);
  await user.page.waitForTimeout(1000);
  await livesOn(user);

  await user.paste(slow);
  await user.page.waitForTimeout(1000);
  await profile.clock.fastForward(30_000);
  assert.match(await user.status(), /^incomplete: .*stopped after 30 seconds/);
  await livesOn(user);
});

test("a query that hangs holds up no typing, and can be stopped", async (t) => {
  const profile = await newProfile(t);
  const user = await User.visit(profile);
  await user.sees(".lf-family", "nat");
  const body = "onmessage = () => { for (;;); };";
  await profile.route(
    "**/worker.js",
    (route) => route.fulfill({ body, contentType: "text/javascript" }),
    { times: 1 },
  );
  await user.query("nat");
  await livesOn(user);
  await user.press("Stop");
  await user.sees("#solutions", "Stopped");
  await user.query("X : nat");
  await user.sees("#solutions", "X = z");
});

test("running out of memory gives a message", async (t) => {
  const profile = await newProfile(t);
  // All but 20 MiB of the module's memory is taken before it starts.
  await beforeWorker(
    profile,
    `WebAssembly.Instance = class extends WebAssembly.Instance {
    constructor(...all) {
      super(...all);
      const { memory } = this.exports;
      memory.grow((2 ** 30 - 20 * 2 ** 20 - memory.buffer.byteLength) / 2 ** 16);
    }
  };`,
  );
  const user = await User.visit(profile);
  assert.match(await user.write(`${ENDLESS}%query 1 1 grow z.`), /^incomplete: .*out of memory/);
  await livesOn(user);
});

test("a browser with a small call stack gives a message", async (t) => {
  const profile = await newProfile(t);
  // Each request is served with nine tenths of the stack in use. Arguments fill it, since the size
  // of a frame changes when the browser compiles its function.
  await beforeWorker(
    profile,
    `{
    const listen = addEventListener;
    const under = (count, work) => Reflect.apply(work, null, Array(count).fill(0));
    const fits = (count) => {
      try { return under(count, () => true); } catch { return false; }
    };
    let room = 0;
    for (let step = 2 ** 20; step >= 1; step /= 2) if (fits(room + step)) room += step;
    self.addEventListener = (type, serve) =>
      listen(type, (event) => under(Math.floor(room * 0.9), () => serve(event)));
  }`,
  );
  const user = await User.visit(profile);
  const deep = `${NAT}deep = ${"(s ".repeat(5000)}z${")".repeat(5000)}.`;
  assert.match(await user.write(deep), /^incomplete: .*this browser's stack/);
  await livesOn(user);
});

test("a checker that cannot be downloaded gives a message, and is tried again", async (t) => {
  const profile = await newProfile(t);
  await profile.route("**/checker.wasm", (route) => route.fulfill({ status: 404 }));
  const user = await User.visit(profile);
  assert.match(await user.status(), /could not be loaded/);
  await profile.unrouteAll();
  await livesOn(user);
});
