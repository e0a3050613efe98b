// The examples of the menu and of the manual, and the size of the download.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { type TestContext, test } from "node:test";
import { gzipSync } from "node:zlib";
import { ELFIN, REPOSITORY, screenshot } from "../../scripts/testing";
import { signatures } from "../examples";
import { toFragment } from "../src/link";
import type { Project } from "../src/project";
import { ADDRESS, DIST, User, newProfile, serve } from "./user";

interface Line {
  type: string;
  severity: string;
  code: string;
  message: string;
  labels: { file: string; line: number; message: string }[];
  notes: string[];
  constants: number;
  certified: number;
}

function scratch(t: TestContext): string {
  const folder = mkdtempSync(path.join(tmpdir(), "elfin-"));
  t.after(() => {
    rmSync(folder, { recursive: true });
  });
  return folder;
}

function words(text: string): string {
  return text.replace(/[`\s]/g, "");
}

/** Compares the page with `elfin check` on a path, and returns the number of diagnostics. */
async function compare(user: User, root: string): Promise<number> {
  const run = spawnSync(ELFIN, ["check", "--lint", "--format=json", "--max-errors=0", root], {
    encoding: "utf8",
  });
  assert.ifError(run.error);
  const lines = run.stdout
    .trim()
    .split("\n")
    .map((it) => JSON.parse(it) as Line);
  const expected = lines
    .filter((it) => it.type === "diagnostic")
    .map((it) => {
      const labels = it.labels.map((at) => `${path.basename(at.file)}:${at.line}${at.message}`);
      return words([`${it.severity}[${it.code}]`, it.message, ...labels, ...it.notes].join(""));
    });
  const status = await user.status();
  const shown = await user.page.locator(".problems article").allTextContents();
  assert.deepEqual(shown.map(words), expected.slice(0, 100), root);
  const count = (noun: string) => Number(new RegExp(`(\\d+) ${noun}`).exec(status)?.[1] ?? 0);
  assert.deepEqual(
    [status.startsWith("ok"), count("constant"), count("certified")],
    [run.status === 0, lines.at(-1)?.constants, lines.at(-1)?.certified],
  );
  return expected.length;
}

/** A project without every third of its one-line declarations, from the fifth on. */
function damaged(project: Project): Project {
  let count = -4;
  const damage = (text: string) =>
    text.replace(/^\S+ +: .*\.$/gm, (it) => (++count > 0 && count % 3 === 0 ? "" : it));
  return { ...project, files: project.files.map((it) => ({ ...it, text: damage(it.text) })) };
}

test("signatures/ gives the diagnostics of the command line", async (t) => {
  const user = await User.visit(await newProfile(t));
  const titles = await user.page.locator("optgroup[label=Examples] option").allTextContents();
  assert.ok(titles.includes("lambda/sources.cfg") && titles.includes("unification/harrop.elf"));
  for (const title of titles.slice(1)) {
    await user.openExample(title);
    await compare(user, path.join(REPOSITORY, "signatures", title));
  }
});

test("and so it does with declarations left out", async (t) => {
  const [user, folder] = [await User.visit(await newProfile(t)), scratch(t)];
  let diagnostics = 0;
  for (const project of signatures().map(damaged)) {
    for (const { name, text } of project.files) writeFileSync(path.join(folder, name), text);
    writeFileSync(path.join(folder, "sources.cfg"), project.files.map((it) => it.name).join("\n"));
    await user.page.goto(ADDRESS + (await toFragment(project)));
    await user.page.waitForURL(ADDRESS);
    diagnostics += await compare(user, path.join(folder, "sources.cfg"));
  }
  assert.ok(diagnostics > 20, `only ${diagnostics} diagnostics were compared`);
});

test("the manual's examples open, with the blocks that they continue", async (t) => {
  const folder = scratch(t);
  execFileSync("mdbook", ["build", "book", "--dest-dir", folder], {
    cwd: REPOSITORY,
    stdio: "pipe",
  });
  cpSync(DIST, path.join(folder, "playground"), { recursive: true });
  const [site, user] = [await serve(folder), new User(await (await newProfile(t)).newPage())];
  for (const [page, block, verdict] of [
    ["tutorial.html", "%query 1 * D", /^ok/],
    ["tutorial.html", "wrong : of id unit", /^failed: 1 error/],
    ["errors/coverage.html", "%total", /^failed/],
    ["theorems.html", "%trustme", /^ok: .*assumption/],
  ] as const) {
    await user.page.goto(site + page);
    const link = user.page
      .locator("pre", { hasText: block })
      .locator("+ .open-in-playground")
      .first();
    await link.click();
    await user.page.waitForURL(`${site}playground/index.html`);
    assert.match(await user.status(), verdict);
  }
  await screenshot(user.page, "from-the-manual");
});

test("the download is under 2 MB compressed", (t) => {
  const sizes = readdirSync(DIST).map((it) => gzipSync(readFileSync(path.join(DIST, it))).length);
  const total = sizes.reduce((sum, size) => sum + size);
  t.diagnostic(`${total} bytes with gzip`);
  assert.ok(total < 2_000_000);
});
