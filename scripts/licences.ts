// The licences that must go with a bundle of JavaScript.

import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Metafile } from "esbuild";

function licenceIn(folder: string): string {
  const name = readdirSync(folder).find((it) => /^licen[cs]e/i.test(it));
  if (name === undefined) throw new Error(`${folder} has no licence`);
  return readFileSync(path.join(folder, name), "utf8");
}

/** Writes `LICENSES.txt` to a folder, for elfin and for each npm package in a bundle. */
export function writeLicences({ inputs }: Metafile, folder: string): void {
  const roots = Object.keys(inputs).flatMap(
    (it) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(it) ?? [],
  );
  const sections = [...new Set(roots)].map(
    (it) => `${it.replace(/.*node_modules\//, "")}\n\n${licenceIn(it)}`,
  );
  const own = `elfin\n\n${licenceIn(path.join(import.meta.dirname, ".."))}`;
  writeFileSync(
    path.join(folder, "LICENSES.txt"),
    [own, ...sections].join(`\n${"-".repeat(80)}\n`),
  );
}
