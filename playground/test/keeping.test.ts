// Links and stored texts: both are formats that every later release must read.

import assert from "node:assert/strict";
import { test } from "node:test";
import { deflateSync } from "node:zlib";
import { ADDRESS, NAT, User, newProfile } from "./user";

/** Never change these two. A new version of a format gets a new sample beside them. */
const LINK_1 =
  "#v1.eJyrVirJLMlJVbJSUAopKi3JUNJRUErLzEktBopEVyvlJeaC5RL1UnPSQHIlqRUlIIEPc6fsVLBSKKksSNVTqtVRQChNQlf6qGsJUCVIA1BlLFCiNK84MQ2kNi0xpzi1FgCyaSrL";
const STORED_1 = String.raw`{"version":1,"time":1,"pristine":false,"project":{"title":"Old","files":[{"name":"a.elf","text":"old : type.\n"}],"unsafe":true}}`;

test("the text survives a reload, and a new tab has it", async (t) => {
  const profile = await newProfile(t);
  const user = await User.visit(profile);
  await user.paste(NAT);
  await user.reload();
  assert.equal(await user.text(), NAT);
  assert.equal(await (await User.visit(profile)).text(), NAT);
});

test("a shared link opens in another browser, where edits to it survive a reload", async (t) => {
  const author = await User.visit(await newProfile(t));
  await author.write(`% 𝔹 → λ\n${NAT}`);
  await author.press("Share");
  const link = await author.page.getByLabel("Link").inputValue();
  const reader = await User.visit(await newProfile(t), link);
  await reader.sees(".cm-line", "𝔹");
  assert.equal(await reader.text(), await author.text());
  await reader.write("mine : type.");
  await reader.reload();
  assert.equal(await reader.text(), "mine : type.");
});

test("a link of version 1 opens, and the text before it is kept", async (t) => {
  const user = await User.visit(await newProfile(t));
  await user.write(NAT);
  await user.page.goto(ADDRESS + LINK_1);
  await user.sees("#notice", "is kept");
  assert.deepEqual([await user.text(), await user.status()], ["𝔹 : type.", "ok: 2 constants"]);
  await user.reload();
  await user.openDraft(1);
  assert.equal(await user.text(), NAT);
});

test("a damaged or newer link gives a message, and leaves the text", async (t) => {
  const profile = await newProfile(t);
  await (await User.visit(profile)).write(NAT);
  const packed = (json: string) => `#v1.${deflateSync(json).toString("base64url")}`;
  const links = [
    [LINK_1.slice(0, -4), "damaged"],
    [LINK_1.replace(/(.{40})./, "$1A"), "damaged"],
    ["#what%", "damaged"],
    [packed('{"title":"","files":[],"unsafe":false}'), "damaged"],
    [packed(" ".repeat(50 << 20)), "too large"],
    [LINK_1.replace("v1", "v2"), "newer"],
  ] as const;
  for (const [fragment, message] of links) {
    const user = await User.visit(profile, ADDRESS + fragment);
    await user.sees("#notice", message);
    assert.equal(await user.text(), NAT);
    await user.page.close();
  }
});

test("examples and new texts open beside an edited text, until that is deleted", async (t) => {
  const user = await User.visit(await newProfile(t));
  const drafts = user.page.locator("optgroup[label='Your texts'] option");
  await user.write(NAT);
  await user.openExample("arithmetic.elf");
  await user.openExample("Welcome");
  await user.press("New");
  assert.equal(await drafts.count(), 2);
  await user.openDraft(1);
  assert.equal(await user.text(), NAT);
  user.page.once("dialog", (it) => void it.accept());
  await user.press("Delete");
  assert.deepEqual(await drafts.allTextContents(), ["Welcome"]);
});

test("two tabs that edit one text each keep their own", async (t) => {
  const profile = await newProfile(t);
  const one = await User.visit(profile);
  await one.write(NAT);
  const other = await User.visit(profile);
  await one.write("one : type.");
  await other.write("other : type.");
  await Promise.all([one.reload(), other.reload()]);
  assert.deepEqual([await one.text(), await other.text()], ["one : type.", "other : type."]);
});

test("a stored text of version 1 opens, and those that cannot be read are left alone", async (t) => {
  const localStorage = [STORED_1, "{", STORED_1.replace(":1", ":2")].map((value, number) => ({
    name: `elfin-playground/${number}`,
    value,
  }));
  const origins = [{ origin: new URL(ADDRESS).origin, localStorage }];
  const profile = await newProfile(t, { storageState: { cookies: [], origins } });
  const user = await User.visit(profile);
  await user.sees("#notice", "kept, but not listed");
  assert.equal(await user.text(), "old : type.\n");
  assert.ok(await user.page.getByLabel("unsafe").isChecked());
  await user.write(NAT);
  const left = await user.page.evaluate(() =>
    [1, 2].map((it) => window.localStorage.getItem(`elfin-playground/${it}`)),
  );
  assert.deepEqual(
    left,
    localStorage.slice(1).map((it) => it.value),
  );
});

test("a text that the browser cannot store is said to be so, and stays in the menu", async (t) => {
  const user = await User.visit(await newProfile(t));
  await user.page.evaluate(() => {
    localStorage.setItem("other", "x".repeat((5 << 20) - 5000));
  });
  await user.write(`big : type.\n${"% padding\n".repeat(2000)}`);
  await user.sees("#unsaved", "refuses to store");
  await user.openExample("Welcome");
  await user.openDraft(1);
  await user.sees(".cm-line", "big : type.");
});
