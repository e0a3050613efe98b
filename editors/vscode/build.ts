// Bundles the extension and its language client into `dist`.

import path from "node:path";
import * as esbuild from "esbuild";
import { writeLicences } from "../../scripts/licences";

const DIST = path.join(import.meta.dirname, "dist");

const { metafile } = await esbuild.build({
  entryPoints: [path.join(import.meta.dirname, "src/extension.ts")],
  outfile: path.join(DIST, "extension.cjs"),
  bundle: true,
  minify: true,
  platform: "node",
  target: "node18",
  external: ["vscode"],
  metafile: true,
});
writeLicences(metafile, DIST);
