// The benchmarks on a line or in a plane.
import { by, driftOf, ERRORS, measured, small, studies, study, table } from "./tools.mjs";

export async function sod() {
  const at = (run, name, x) => [run.get(name).at({ x })].flat()[0].toFixed(5);
  const rows = await studies(
    { mc: by("mc"), weno5: by("weno5") },
    {
      name: "sod",
      field: "density",
      counts: [100, 200, 400],
      more: (_, run) => [
        at(run, "density", 0.6),
        at(run, "density", 0.77),
        at(run, "velocity", 0.7),
        at(run, "pressure", 0.7),
      ],
    },
  );
  const exact = ["exact", "", 0, "", 0, 0, 0.42632, 0.26557, 0.92745, "0.30313"];
  return `## Sod

The shock tube of Sod, J. Comput. Phys. 27 (1978) 1, at \`t = 0.2\`, against the exact solution of its Riemann problem. The
errors are the density's. At a jump the order is at most 1, and the largest error does not shrink. The last columns are the
states between the fan and the shock.

${table(["scheme", ...ERRORS, "density at 0.6", "at 0.77", "speed at 0.7", "pressure at 0.7"], [exact, ...rows])}`;
}

/** From Table I of Ghia, Ghia and Shin: the horizontal velocity at some heights on the vertical centre line. */
const HEIGHTS = [0.0547, 0.1719, 0.2813, 0.4531, 0.6172, 0.7344, 0.8516, 0.9531];
const GHIA = {
  100: [-0.03717, -0.1015, -0.15662, -0.2109, -0.13641, 0.00332, 0.23151, 0.68717],
  400: [-0.08186, -0.24299, -0.32726, -0.17119, 0.02135, 0.16256, 0.29093, 0.55892],
  1000: [-0.18109, -0.38289, -0.27805, -0.10648, 0.05702, 0.18719, 0.33304, 0.46604],
};

export async function ghia() {
  const rows = [];
  for (const [reynolds, published] of Object.entries(GHIA)) {
    rows.push([reynolds, "published", ...published.map((u) => u.toFixed(4)), ""]);
    for (const cells of [32, 64, 128]) {
      const profile = await measured("ghia", { "constants.Re": reynolds, "grid.cells": cells }, (run) =>
        HEIGHTS.map((y) => run.get("u").at({ x: 0.5, y })[0]),
      );
      const gap = Math.max(...profile.map((u, n) => Math.abs(u - published[n])));
      rows.push([reynolds, `${cells} × ${cells}`, ...profile.map((u) => u.toFixed(4)), gap.toFixed(4)]);
    }
  }
  return `## Ghia

Steady flow in a square cavity under a moving lid, against Table I of Ghia, Ghia and Shin, J. Comput. Phys. 48 (1982) 387:
the horizontal velocity on the vertical centre line, at the heights in the heading. Their values are themselves computed.
Our cells are even, so the coarse grids resolve the thin layers of a high Reynolds number poorly.

${table(["Re", "cells", ...HEIGHTS, "largest gap"], rows)}`;
}

export async function thacker() {
  const rows = await study({
    name: "thacker",
    field: "depth",
    counts: [50, 100, 200],
    more: ({ fields, ledger }) => [
      small(fields.depth.min),
      fields.velocity.max.toFixed(2),
      fields.deep.max.toFixed(2),
      driftOf(ledger.mass),
    ],
  });
  return `## Thacker

The exact solution of Thacker, J. Fluid Mech. 107 (1981) 499, in which a tilted plane of water circles in a paraboloid,
after three turns. The errors are the depth's. The moving shore holds the order below 2. The film that it leaves on the bed
slides faster than the water, so judge speeds only where there is some depth.

${table([...ERRORS, "least depth", "top speed", "where deeper than 0.01", "change of mass"], [["exact", 0, "", 0, 0, 0, "0.70", "0.70", 0], ...rows])}`;
}

export async function elasticWaves() {
  const rows = await studies(
    {
      "plane waves": { name: "elastic", counts: [16, 32, 64, 128] },
      "plane waves, order 4": {
        name: "elastic",
        counts: [16, 32, 64],
        settings: { "scheme.order": 4, "time.stepper": "rk4" },
      },
      "free disc": { name: "ringing-disc", counts: [8, 16, 32] },
    },
    { field: "d" },
  );
  return `## Elastic waves

The displacement of a solid with \`lambda = 2*mu\`, against two exact solutions. A pressure wave and a shear wave run for two
periods across a warped periodic grid. A disc with a free rim rings for five periods in its lowest radial mode. Nearly all of
the error is in the phase, so at order 2 a wave needs some 64 cells to its length for an error of 2%.

${table(["case", ...ERRORS], rows)}`;
}

export async function gresho() {
  const rows = [];
  for (const riemann of ["low-mach", "hllc"]) {
    const kept = [];
    for (const mach of [0.3, 0.1, 0.01]) {
      const settings = { "model.riemann": riemann, "constants.mach": mach };
      kept.push(await measured("gresho", settings, (run) => run.report().fields.kept.max.toFixed(3)));
    }
    rows.push([riemann, ...kept]);
  }
  return `## Gresho

Gresho's vortex is an exact steady solution of Euler's equations at any Mach number. This is the fraction of its kinetic energy
that is left after one turn, on 40 × 40 cells. The step still has to resolve sound, so a run at Mach 0.01 takes 6,000 steps.

${table(["Riemann solver", "Mach 0.3", "Mach 0.1", "Mach 0.01"], rows)}`;
}
