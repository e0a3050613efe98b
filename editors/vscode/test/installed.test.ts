// The packaged extension, installed in code-server and used in headless Chromium.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import { ELFIN, launchChromium, screenshot } from "../../../scripts/testing";

const scratch = mkdtempSync(path.join(tmpdir(), "elfin-"));
const within = (name: string) => path.join(scratch, name);

function write(name: string, text: string, mode = 0o644): void {
  mkdirSync(path.dirname(within(name)), { recursive: true });
  writeFileSync(within(name), text, { mode });
}

/** To VS Code, a code-server is a remote machine, which has its own setting for the path. */
function setPath(binary: string): void {
  write("data/Machine/settings.json", JSON.stringify({ "elfin.path": binary }));
}

write(
  "data/User/settings.json",
  JSON.stringify({
    "workbench.startupEditor": "none",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "security.workspace.trust.startupPrompt": "never",
    "chat.disableAIFeatures": true,
    "extensions.autoCheckUpdates": false,
  }),
);
write(
  "work/a.elf",
  `% Numbers.
number : type.
zero : number.
one : numbre.
any : number -> type.  %mode any +N.
%worlds () (any _).  %trustme %total N (any N).
`,
);
// The workspace asks for a program of its own, which leaves a trace, and for `--unsafe`.
write("work/own", `#!/bin/sh\ntouch '${within("ran")}'\nexec '${ELFIN}' "$@"\n`, 0o755);
write("work/.vscode/settings.json", '{"elfin.path": "./own", "elfin.unsafe": true}');
write("config.yaml", "auth: none\nbind-addr: 127.0.0.1:0\n");
setPath(within("nowhere"));

const flags = [
  `--config=${within("config.yaml")}`,
  `--user-data-dir=${within("data")}`,
  `--extensions-dir=${within("extensions")}`,
];
const env = { ...process.env, EXTENSIONS_GALLERY: "{}" };
execFileSync(
  "code-server",
  [...flags, "--install-extension", path.join(import.meta.dirname, "../dist/elfin.vsix")],
  { env },
);
const server = spawn("code-server", [...flags, "--disable-telemetry", "--disable-update-check"], {
  env,
  detached: true,
  stdio: ["ignore", "pipe", "inherit"],
});

async function address(): Promise<string> {
  for await (const line of createInterface(server.stdout)) {
    const found = /listening on (http\S+)/.exec(line)?.[1];
    if (found !== undefined) return found;
  }
  throw new Error("code-server did not start");
}

const [browser, root] = await Promise.all([launchChromium(), address()]);
server.stdout.resume();
after(async () => {
  await browser.close();
  if (server.pid !== undefined) process.kill(-server.pid, "SIGKILL");
  await once(server, "exit");
  rmSync(scratch, { recursive: true, maxRetries: 5 });
});

const page = await browser.newPage();
page.setDefaultTimeout(120_000);
const sees = (selector: string, hasText: string | RegExp) =>
  page.locator(selector, { hasText }).first().waitFor();
const errors = (count: number) => sees("[id='status.problems']", new RegExp(`^\\s*${count}\\s`));

async function goTo(place: string): Promise<void> {
  await page.keyboard.press("Control+g");
  await page.locator(".quick-input-box input").fill(`:${place}`);
  await page.keyboard.press("Enter");
  await sees("[id='status.editor.selection']", `Ln ${place.replace(":", ", Col ")}`);
}

test("without a binary, it says how to get one", async () => {
  await page.goto(`${root}?folder=${within("work")}`);
  await page.getByRole("treeitem", { name: "a.elf" }).dblclick();
  await sees(".notification-toast", /nowhere. was not found.*cargo install/);
  await screenshot(page, "vscode-missing");
  await page.getByRole("button", { name: "How to install" }).click();
  await sees(".tab", /Preview readme.md/i);
  await page.locator(".tab", { hasText: "a.elf" }).click();
});

test("it shows an error, a hover and a quick fix", async () => {
  setPath(ELFIN);
  await errors(2);
  await page.locator(".squiggly-error").first().waitFor();
  await goTo("3:2");
  await page.keyboard.press("Control+k");
  await page.keyboard.press("Control+i");
  await sees(".monaco-hover", /zero\s:\snumber/);
  await screenshot(page, "vscode-hover");
  await goTo("4:9");
  await page.locator(".lightBulbWidget, .codicon-gutter-lightbulb-auto-fix").first().waitFor();
  await page.keyboard.press("Control+.");
  await sees(".action-widget", "Change to");
  await screenshot(page, "vscode-fix");
  await page.keyboard.press("Enter");
  await sees(".view-line", /one\s:\snumber\./);
  await errors(1);
});

test("the workspace's path and --unsafe count only once it is trusted", async () => {
  assert.ok(!existsSync(within("ran")));
  await page.locator("[id='status.workspaceTrust']").click();
  await page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  await page.locator(".workspace-trust-editor.trusted").waitFor();
  await errors(0);
  assert.ok(existsSync(within("ran")));
});
