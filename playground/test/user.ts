// A user of the built playground, in headless Chromium.

import assert from "node:assert/strict";
import path from "node:path";
import { type TestContext, after } from "node:test";
import * as esbuild from "esbuild";
import type { BrowserContext, BrowserContextOptions, Page } from "playwright-core";
import { launchChromium } from "../../scripts/testing";

export const DIST = path.join(import.meta.dirname, "../dist");

export const NAT = "nat : type.  z : nat.  s : nat -> nat.\n";

const browser = await launchChromium();
const servers: esbuild.BuildContext[] = [];
after(async () => {
  await Promise.all([browser.close(), ...servers.map((it) => it.dispose())]);
});

/** Serves a folder, and returns its address. */
export async function serve(servedir: string): Promise<string> {
  const server = await esbuild.context({ logLevel: "silent" });
  servers.push(server);
  return `http://127.0.0.1:${(await server.serve({ servedir, host: "127.0.0.1", port: 0 })).port}/`;
}

export const ADDRESS = await serve(DIST);

/** A browser with nothing stored. The test fails if one of its pages throws. */
export async function newProfile(
  test: TestContext,
  options: BrowserContextOptions = {},
): Promise<BrowserContext> {
  const [profile, errors] = [await browser.newContext(options), [] as Error[]];
  profile.on("weberror", (it) => errors.push(it.error()));
  test.after(async () => {
    await profile.close();
    assert.deepEqual(errors, []);
  });
  return profile;
}

export class User {
  constructor(readonly page: Page) {}

  /** Opens a tab, and waits for its first check. */
  static async visit(profile: BrowserContext, address = ADDRESS): Promise<User> {
    const user = new User(await profile.newPage());
    await user.page.goto(address);
    await user.status();
    return user;
  }

  /** The verdict on the present text. */
  async status(): Promise<string> {
    return this.page.locator("[aria-busy=false] #status").innerText();
  }

  /** Waits until an element has some text. */
  async sees(selector: string, hasText: string | RegExp): Promise<void> {
    await this.page.locator(selector, { hasText }).first().waitFor();
  }

  /** The lines that are in view. */
  async text(): Promise<string> {
    return (await this.page.locator(".cm-line").allTextContents()).join("\n");
  }

  /** Replaces the text, and returns the verdict. */
  async write(text: string): Promise<string> {
    await this.paste(text);
    return this.status();
  }

  async paste(text: string): Promise<void> {
    await this.page.locator(".cm-content").press("ControlOrMeta+a");
    await this.page.locator(".cm-content").evaluate((target, pasted) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", pasted);
      target.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }, text);
  }

  async press(name: string | RegExp): Promise<void> {
    await this.page.getByRole("button", { name }).first().click();
  }

  async query(goal: string): Promise<void> {
    await this.page.getByLabel("Query").fill(goal);
    await this.press("Run");
  }

  async openExample(title: string): Promise<void> {
    await this.page.locator("#menu").selectOption({ value: title });
  }

  /** Opens the nth of "Your texts", which has the latest first. */
  async openDraft(index: number): Promise<void> {
    await this.page.locator("#menu").selectOption({ index });
  }

  async reload(): Promise<void> {
    await this.page.reload();
    await this.status();
  }
}
