// Runs the standard benchmarks with the build in dist/, and writes docs/validation.md.
import { writeFileSync } from "node:fs";
import { elasticWaves, ghia, gresho, sod, thacker } from "./validation/plane.mjs";
import { galewsky, lauritzen, williamson } from "./validation/sphere.mjs";

const INTRODUCTION = `# Validation

Each standard benchmark, with our figures beside the exact or published ones. \`npm run docs:validation\` runs them all and
writes this page, in a few minutes. To repeat one with other settings, run its case from \`scripts/validation/cases\`.

Errors are relative to the same norm of the exact solution. An order is that of the first error in its row, against the row
above. Models use \`mc\` by default. The papers are named as the tests' origins. Ghia's values and Sod's exact states
are checked against several public copies, not against the papers; other programs' errors are not quoted.`;

const sections = [INTRODUCTION];
for (const benchmark of [williamson, lauritzen, galewsky, gresho, sod, ghia, thacker, elasticWaves]) {
  const start = performance.now();
  sections.push(await benchmark());
  console.log(`${benchmark.name}: ${Math.round((performance.now() - start) / 1000)} s`);
}
writeFileSync("docs/validation.md", `${sections.join("\n\n")}\n`);
