// The examples of the menu: the developments in `signatures/`, as `elfin check` finds them.

import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { type Project, readProject } from "./src/project";

const SIGNATURES = path.join(import.meta.dirname, "../signatures");

function project(title: string, paths: string[]): Project {
  const files = paths.map((it) => ({ name: path.basename(it), text: readFileSync(it, "utf8") }));
  return readProject({ title, files, unsafe: false });
}

function listedBy(configuration: string): string[] {
  const lines = readFileSync(configuration, "utf8").split("\n");
  const names = lines.map((it) => it.replace(/%.*/, "").trim()).filter(Boolean);
  return names.map((name) => path.join(path.dirname(configuration), name));
}

/** Each `.cfg`, and each file that none lists. The title is the path below `signatures/`. */
export function signatures(): Project[] {
  const names = readdirSync(SIGNATURES, { recursive: true, encoding: "utf8" }).sort();
  const paths = names.map((it) => path.join(SIGNATURES, it));
  const listed = paths.filter((it) => it.endsWith(".cfg")).flatMap(listedBy);
  const roots = paths.filter((it) => /\.(cfg|elf)$/.test(it) && !listed.includes(it));
  const title = (root: string): string => path.relative(SIGNATURES, root).replaceAll(path.sep, "/");
  return roots.map((it) => project(title(it), it.endsWith(".cfg") ? listedBy(it) : [it]));
}

export function welcome(): Project {
  return project("Welcome", [path.join(import.meta.dirname, "welcome.elf")]);
}
