// What the tests in a browser share: Chromium, and the command line to compare with.

import { existsSync, mkdirSync } from "node:fs";
import path from "node:path";
import { type Browser, type Page, chromium } from "playwright-core";

export const REPOSITORY = path.join(import.meta.dirname, "..");

/** The binary that `ELFIN` names, or else the release build. */
export const ELFIN = path.resolve(REPOSITORY, process.env.ELFIN ?? "target/release/elfin");

/** Starts the browser that `CHROMIUM` names, or else the `chromium` on the `PATH`. */
export function launchChromium(): Promise<Browser> {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const found = folders.map((it) => path.join(it, "chromium")).find(existsSync);
  const executablePath = process.env.CHROMIUM ?? found;
  if (executablePath === undefined) throw new Error("install chromium, or set CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Saves a picture of a page, if `SCREENSHOTS` names a folder. */
export async function screenshot(page: Page, name: string): Promise<void> {
  const folder = process.env.SCREENSHOTS;
  if (folder === undefined) return;
  mkdirSync(folder, { recursive: true });
  await page.screenshot({ path: path.join(folder, `${name}.png`), fullPage: true });
}
