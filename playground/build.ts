// Builds the playground into `playground/dist`. With `--serve`, it then serves that folder.

import { execFileSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";
import path from "node:path";
import * as esbuild from "esbuild";
import { writeLicences } from "../scripts/licences";
import { signatures, welcome } from "./examples";

const HERE = import.meta.dirname;
const DIST = path.join(HERE, "dist");
const TARGET = path.join(HERE, "../target/playground");

/** The stack is well above the checker's own budget. Without a cap on memory, a browser ends the tab. */
const LINKER = [`-zstack-size=${4 << 20}`, `--max-memory=${1 << 30}`];

function cargo(command: string, flags: string[], rest: string[]): void {
  const all = [command, "--locked", "--target-dir", TARGET, ...flags, "--", ...rest];
  execFileSync("cargo", all, { cwd: HERE, stdio: "inherit" });
}

/** Leaves the module and its bindings in `TARGET`. */
function compileChecker(): void {
  const triple = "wasm32-unknown-unknown";
  const flags = [
    "--package=elfin-playground",
    "--crate-type=cdylib",
    "--profile=wasm",
    `--target=${triple}`,
  ];
  cargo(
    "rustc",
    flags,
    LINKER.map((it) => `-Clink-arg=${it}`),
  );
  const module = path.join(TARGET, triple, "wasm/elfin_playground.wasm");
  cargo("run", ["--manifest-path=bindgen/Cargo.toml"], [module, TARGET]);
}

/** Supplies the modules of `src/built.d.ts`. */
const built: esbuild.Plugin = {
  name: "built",
  setup(build) {
    build.onResolve({ filter: /^built:checker$/ }, () => ({
      path: path.join(TARGET, "checker.js"),
    }));
    build.onResolve({ filter: /^built:examples$/ }, () => ({
      path: "examples",
      namespace: "built",
    }));
    build.onLoad({ filter: /^examples$/, namespace: "built" }, () => ({
      contents: JSON.stringify({ welcome: welcome(), signatures: signatures() }),
      loader: "json",
    }));
  },
};

compileChecker();
rmSync(DIST, { recursive: true, force: true });
cpSync(path.join(HERE, "static"), DIST, { recursive: true });
cpSync(path.join(TARGET, "checker_bg.wasm"), path.join(DIST, "checker.wasm"));
const { metafile } = await esbuild.build({
  entryPoints: ["main", "worker", "book"].map((it) => path.join(HERE, `src/${it}.ts`)),
  outdir: DIST,
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  metafile: true,
  plugins: [built],
});
writeLicences(metafile, DIST);
console.log(`The playground is in ${DIST}`);

if (process.argv.includes("--serve")) {
  const { port } = await (await esbuild.context({})).serve({ servedir: DIST, host: "127.0.0.1" });
  console.log(`Open http://127.0.0.1:${port}/`);
}
