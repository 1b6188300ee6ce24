// Runs the standard benchmarks with the build in dist/, and writes docs/validation.md.
// Usage: npm run docs:validation -- [NAME]...; with names, the other sections stay as they are.

import { readFileSync, writeFileSync } from "node:fs";
import { deVahlDavis, schaferTurek } from "./validation/flows.mjs";
import { elasticWaves, ghia, gresho, sod, thacker } from "./validation/plane.mjs";
import { galewsky, lauritzen, williamson } from "./validation/sphere.mjs";
import { stiffKinetics } from "./validation/stiff.mjs";

const INTRODUCTION = `# Validation

Each standard benchmark, with our figures beside the exact or published ones. \`npm run docs:validation\` runs them all and
writes this page. Most of its time goes to the finest cavities. To repeat one with other settings, run its case from \`scripts/validation/cases\`.

Errors are relative to the same norm of the exact solution. An order is that of the first error in its row, against the row
above. Models use \`mc\` by default. The papers are named as the tests' origins. Sod's exact states and the values of
Ghia, of Schäfer and Turek and of de Vahl Davis are checked against several public copies, not against the papers;
other programs' errors are not quoted.`;

const PAGE = "docs/validation.md";
const BENCHMARKS = {
  Williamson: williamson,
  Lauritzen: lauritzen,
  Galewsky: galewsky,
  Gresho: gresho,
  Sod: sod,
  Ghia: ghia,
  Turek: schaferTurek,
  Davis: deVahlDavis,
  Thacker: thacker,
  Elastic: elasticWaves,
  Stiff: stiffKinetics,
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
for (const name of wanted) {
  if (!BENCHMARKS[name])
    throw new Error(`there is no benchmark ${name}; the choices are ${Object.keys(BENCHMARKS).join(", ")}`);
  const start = performance.now();
  const fresh = await BENCHMARKS[name]();
  const written = readFileSync(PAGE, "utf8")
    .trim()
    .split(/\n\n(?=## )/);
  const sections = Object.keys(BENCHMARKS).flatMap((other) =>
    other === name ? fresh : (written.find((text) => text.split("\n")[0].includes(other)) ?? []),
  );
  writeFileSync(PAGE, `${[INTRODUCTION, ...sections].join("\n\n")}\n`);
  console.log(`${name}: ${Math.round((performance.now() - start) / 1000)} s`);
}
