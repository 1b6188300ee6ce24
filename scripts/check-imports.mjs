// Checks that imports point only to earlier layers, and that Node's modules stay out of code that browsers run.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const LAYERS = [
  "errors",
  "plugin",
  "symbolic",
  "geometry",
  "stencils",
  "mesh",
  "grid-*",
  "kernels",
  "forms",
  "operators",
  "solvers",
  "models",
  "io mpi",
  "pictures",
  "runtime",
  "conformance",
  "api",
  "cli playground bench",
];
/** A grid package uses only what a plugin from outside can. */
const FOR_GRIDS = /^import \{ (defineChart|definePlugin, type Plugin) \} from/;
const NODE_ONLY = /^(packages\/(mpi\/|[^/]+\/src\/node\/|api\/src\/index)|apps\/(cli|bench)\/)/;

const READS_A_TERM = /\boperation\.kind\b|\.operation\b(?!\()|\{ operation\b/;

const layerOf = (name) => LAYERS.findIndex((layer) => layer.split(" ").includes(name.replace(/^grid-.*/, "grid-*")));

function* faultsIn(file, name) {
  if (layerOf(name) > layerOf("forms") && READS_A_TERM.test(readFileSync(file, "utf8")))
    yield "only forms may read a term's operation";
  for (const match of readFileSync(file, "utf8").matchAll(
    /^(?:import|export) [^;]*?from "([^"]+)"|import\("([^"]+)"\)/gm,
  )) {
    const target = match[1] ?? match[2];
    const [, other] = /^@fluxfold\/([^/]+)/.exec(target) ?? [];
    if (other && !(layerOf(other) >= 0 && layerOf(other) < layerOf(name))) yield `${name} may not import ${other}`;
    if (file.includes("/discrete/") && target.startsWith(".") && !join(dirname(file), target).includes("/discrete/"))
      yield "the discrete layer may not import the schemes that are built on it";
    if (name.startsWith("grid-") && !FOR_GRIDS.test(match[0]))
      yield "a grid package may import only defineChart and definePlugin";
    if (/^node:|\/node$/.test(target) && !NODE_ONLY.test(file)) yield `${target} does not exist in a browser`;
    if (target.startsWith(".") && !join(file, "..", target).includes(join(name, "src")))
      yield `${target} reaches into another package`;
  }
}

const faults = ["packages", "apps"].flatMap((folder) =>
  readdirSync(folder).flatMap((name) => {
    const files = readdirSync(join(folder, name, "src"), { recursive: true }).filter((file) => file.endsWith(".ts"));
    return files
      .map((file) => join(folder, name, "src", file).replaceAll("\\", "/"))
      .flatMap((file) => [...faultsIn(file, name)].map((fault) => `${file}: ${fault}`));
  }),
);
for (const fault of faults) console.error(fault);
process.exitCode = Number(faults.length > 0);
