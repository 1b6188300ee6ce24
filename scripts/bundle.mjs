// Joins the compiled packages into dist/, which is all that the published package holds.
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { build } from "esbuild";

const shared = { bundle: true, format: "esm", logLevel: "warning", legalComments: "eof" };

rmSync("dist", { recursive: true, force: true });

await build({
  ...shared,
  entryPoints: {
    cli: "apps/cli/dist/cli.js",
    index: "packages/api/dist/index.js",
    worker: "packages/kernels/dist/node/worker.js",
  },
  platform: "node",
  target: "node20",
  splitting: true,
  outdir: "dist",
  external: ["koffi", "h5wasm", "fast-check"],
  // Some dependencies are CommonJS, and ask for Node's own modules with require.
  banner: {
    js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
  },
});
chmodSync("dist/cli.js", 0o755);
