// The error of the implicit steppers against their work.
import { loadCase } from "../../dist/index.js";
import { errorAtEnd, kineticsCase, STANDARD } from "../../tests/support/kinetics.js";
import { table } from "./tools.mjs";

const TOLERANCES = [1e-3, 1e-5, 1e-7];

export async function stiffKinetics() {
  const rows = [];
  for (const [name, { equations, end, last }] of Object.entries(STANDARD)) {
    for (const stepper of ["tr-bdf2", "esdirk4"]) {
      const cells = [];
      for (const tolerance of TOLERANCES) {
        const source = await loadCase(JSON.stringify(kineticsCase(equations, { end, stepper, tolerance })));
        const { fields, steps, solves } = source.createSimulation().run().report();
        cells.push(`${errorAtEnd(fields, last).toExponential(1)} in ${steps} (${solves.count})`);
      }
      rows.push([name, `\`${stepper}\``, ...cells]);
    }
  }
  return `## Stiff kinetics

Robertson's problem to \`t = 1e11\`, van der Pol's with a stiffness of 1e6, HIRES and the Brusselator, as in Hairer and Wanner's
Solving Ordinary Differential Equations. Each entry is the largest relative error at the end, the steps, and in brackets the
solves, with those of refused steps.

${table(["problem", "stepper", ...TOLERANCES.map((tolerance) => `tolerance ${tolerance.toExponential(0)}`)], rows)}`;
}
