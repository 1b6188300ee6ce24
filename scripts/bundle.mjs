// Joins the compiled packages into dist/, which is all the code that the published package holds.
import { createHash } from "node:crypto";
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, posix } from "node:path";
import * as esbuild from "esbuild";
import { licenceNotices } from "./licence-notices.mjs";

const NOTICES = "THIRD-PARTY-NOTICES.txt";
const EXTERNAL = ["koffi", "h5wasm", "proj4", "fast-check", "@resvg/resvg-wasm"];
const shared = { bundle: true, logLevel: "warning", legalComments: "eof", metafile: true };

/** Every source file that has gone into a bundle. */
const bundled = new Set();

async function build(options) {
  const result = await esbuild.build(options);
  for (const input of Object.keys(result.metafile.inputs)) bundled.add(input);
  return result;
}

async function bundleLibrary() {
  await build({
    ...shared,
    entryPoints: {
      command: "apps/cli/dist/command.js",
      bench: "apps/bench/dist/bench.js",
      index: "packages/api/dist/index.js",
      conformance: "packages/api/dist/conformance.js",
      stencils: "packages/api/dist/stencils.js",
      worker: "packages/kernels/dist/node/worker.js",
      schema: "apps/cli/dist/schema.js",
    },
    format: "esm",
    platform: "node",
    target: "node20",
    splitting: true,
    outdir: "dist",
    external: EXTERNAL,
    // Some dependencies are CommonJS, and ask for Node's own modules with require.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
  });
  await build({ ...shared, entryPoints: ["packages/api/dist/browser.js"], format: "esm", outfile: "dist/browser.js" });
  writeFileSync("dist/case.schema.json", (await import("../dist/schema.js")).schema);
  rmSync("dist/schema.js");
}

/** The command once more, as the plain script that apps/cli/src/cached-script.ts runs, and the entry that starts it. */
async function bundleCommand() {
  const forNode = { ...shared, platform: "node", target: "node20" };
  const { outputFiles } = await build({
    ...forNode,
    entryPoints: ["apps/cli/dist/command.js"],
    format: "cjs",
    external: EXTERNAL,
    define: { "import.meta.url": "scriptUrl" },
    minify: true,
    legalComments: "none",
    write: false,
  });
  // A script cannot import modules by itself.
  const body = outputFiles[0].text.replace(/(?<![\w.$])import\(/g, "importModule(");
  const script = `(function (require, scriptUrl, importModule) {${body}\n})`;
  writeFileSync("dist/command.script.js", script);
  await build({
    ...forNode,
    entryPoints: ["apps/cli/dist/cli.js"],
    format: "esm",
    external: ["./command.js"],
    define: { SCRIPT_DIGEST: JSON.stringify(createHash("sha256").update(script).digest("hex")) },
    outfile: "dist/cli.js",
  });
  chmodSync("dist/cli.js", 0o755);
}

/** scripts/draw-pictures.mjs draws these. An example that has none is shown without. */
function thumbnailOf(example) {
  const file = join("apps/playground/thumbnails", `${example}.png`);
  return existsSync(file) ? `data:image/png;base64,${readFileSync(file, "base64")}` : undefined;
}

async function bundlePlayground() {
  const page = { ...shared, format: "iife", minify: true };
  const worker = await build({ ...page, entryPoints: ["apps/playground/dist/worker.js"], write: false });
  const examples = readdirSync("examples")
    .filter((file) => file.endsWith(".yaml"))
    .map((file) => {
      const text = readFileSync(join("examples", file), "utf8").replace(/^# expect:.*\n/gm, "");
      const name = basename(file, ".yaml");
      return { name, title: /^title: (.*)$/m.exec(text)[1], text, thumbnail: thumbnailOf(name) };
    })
    .sort((a, b) => Number(b.name === "ring-vector") - Number(a.name === "ring-vector"));
  const define = { WORKER_SOURCE: JSON.stringify(worker.outputFiles[0].text), EXAMPLES: JSON.stringify(examples) };
  await build({ ...page, entryPoints: ["apps/playground/dist/page.js"], outfile: "dist/playground/page.js", define });
  cpSync("apps/playground/public", "dist/playground", { recursive: true });
}

/** Keeps the declarations that the entries reach, with the packages' names turned into relative paths. */
function copyTypes() {
  const wanted = new Set(["index", "browser", "conformance", "stencils"].map((entry) => posix.join("api", entry)));
  for (const module of wanted) {
    const [name, ...rest] = module.split("/");
    const from = (target) => `"./${posix.relative(posix.dirname(module), target)}.js"`;
    const text = readFileSync(`${join("packages/api/declarations", name, "src", ...rest)}.d.ts`, "utf8")
      .replace(/(from |import\()"(@fluxfold\/|\.)([^"]*)"/g, (_, before, start, path) => {
        const target =
          start === "." ? posix.join(module, "..", `.${path}`.replace(/\.js$/, "")) : posix.join(path, "index");
        wanted.add(target);
        return before + from(target);
      })
      .replace(/^import ".*";\n/gm, "")
      .replace('"fraction.js"', from("fraction"));
    mkdirSync(join("dist/types", module, ".."), { recursive: true });
    writeFileSync(`${join("dist/types", module)}.d.ts`, text);
  }
  cpSync("packages/stencils/node_modules/fraction.js/fraction.d.mts", "dist/types/fraction.d.ts");
}

rmSync("dist", { recursive: true, force: true });
await bundlePlayground();
// The playground's folder may be served by itself, so it has notices of its own.
writeFileSync(join("dist/playground", NOTICES), licenceNotices(bundled));
await bundleLibrary();
await bundleCommand();
writeFileSync(join("dist", NOTICES), licenceNotices(bundled));
copyTypes();
