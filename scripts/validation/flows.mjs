// Steady incompressible flows whose published figures are measures: forces on a body, and the heat through a wall.
import { measured, table } from "./tools.mjs";

const measuresOf = (run, names) => {
  const { fields } = run.report();
  return names.map((name) => fields[name].max);
};

const gap = (value, published) => `${value < published ? "" : "+"}${(100 * (value / published - 1)).toFixed(2)}%`;

/** The measures of the cylinder's case, each with its reference value and the decimals to which that is quoted. */
const CYLINDER = [
  { name: "drag", published: 5.5795, decimals: 4 },
  { name: "lift", published: 0.01062, decimals: 5 },
  { name: "difference", published: 0.11752, decimals: 5 },
];

export async function schaferTurek() {
  const names = CYLINDER.map(({ name }) => name);
  const rows = [["published", ...CYLINDER.flatMap(({ published }) => [published, ""])]];
  for (const cells of [16, 32, 64]) {
    const values = await measured("schafer-turek", { "grid.cells": cells }, (run) => measuresOf(run, names));
    const figures = CYLINDER.flatMap(({ published, decimals }, n) => [
      values[n].toFixed(decimals),
      gap(values[n], published),
    ]);
    rows.push([`5 × ${cells} × ${cells}`, ...figures]);
  }
  return `## Schäfer and Turek

Steady flow past a cylinder in a channel at a Reynolds number of 20: the benchmark 2D-1 of Schäfer and Turek (1996), against
the reference values that FeatFlow publishes for it. The grid is five panels by formula, so every grid has the true circle.
Drag and lift are integrals of the stress over the cylinder, and the pressure difference is between its front and its back.
The lift is 0.2% of the drag, so its relative error is far larger.

${table(["cells", "drag coefficient", "gap", "lift coefficient", "gap", "pressure difference", "gap"], rows)}`;
}

/** De Vahl Davis's mean Nusselt number of the cavity, by Rayleigh number. */
const NUSSELT = { "1e3": 1.118, "1e4": 2.243, "1e5": 4.519, "1e6": 8.8 };

export async function deVahlDavis() {
  const rows = [["published", ...Object.values(NUSSELT).flatMap((published) => [published.toFixed(3), ""])]];
  for (const cells of [16, 32, 64]) {
    const row = [`${cells} × ${cells}`];
    for (const [rayleigh, published] of Object.entries(NUSSELT)) {
      const settings = { "constants.Ra": rayleigh, "grid.cells": cells };
      const [nusselt] = await measured("de-vahl-davis", settings, (run) => measuresOf(run, ["nusselt"]));
      row.push(nusselt.toFixed(4), gap(nusselt, published));
    }
    rows.push(row);
  }
  return `## De Vahl Davis

Steady convection in a square cavity with a hot and a cold wall, at a Prandtl number of 0.71, against the mean Nusselt
numbers of de Vahl Davis, Int. J. Numer. Methods Fluids 3 (1983) 249. Ours is the integral of the temperature's normal
derivative over the hot wall. The cells at the walls are about a seventh as wide as those in the middle. The published values
are themselves computed, so the gaps need not fall to zero. They are means over the cavity; at the hot wall, where the exact
flux is the same, he found 1.117, 2.238, 4.509 and 8.817.

${table(["cells", ...Object.keys(NUSSELT).flatMap((rayleigh) => [`Ra = ${rayleigh}`, "gap"])], rows)}`;
}
