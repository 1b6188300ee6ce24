// The benchmarks on the cubed sphere.
import { by, driftOf, ERRORS, measured, small, studies, table } from "./tools.mjs";

/** The means of some values on the cubed sphere over the cells of a coarser one. */
function coarsened(values, fine, coarse) {
  const ratio = fine / coarse;
  const means = new Float64Array(6 * coarse ** 2);
  for (const [cell, value] of values.entries()) {
    const [row, column] = [Math.floor(cell / fine), cell % fine].map((index) => Math.floor(index / ratio));
    means[row * coarse + column] += value / ratio ** 2;
  }
  return means;
}

async function againstFinest(test) {
  const finest = 48;
  const runOn = (scheme, cells) =>
    measured(`williamson-${test}`, { ...by(scheme).settings, "grid.cells": cells }, (run) => {
      const { surface, energy } = run.report().fields;
      return { scheme, cells, surface, loss: 1 - energy.max, heights: run.get("surface").components[0] };
    });
  const runs = [];
  for (const scheme of ["mc", "weno5"]) for (const cells of [12, 24]) runs.push(await runOn(scheme, cells));
  const reference = await runOn("weno5", finest);
  return [...runs, reference].map(({ scheme, cells, surface, loss, heights }) => {
    const gaps = coarsened(reference.heights, finest, cells).map((height, cell) => Math.abs(height - heights[cell]));
    const figures = [Math.hypot(...gaps) / Math.sqrt(gaps.length), Math.max(...gaps)];
    const shown = [...figures, surface.min, surface.max].map((metres) => (metres ? metres.toFixed(0) : ""));
    return [test, scheme, `6 × ${cells} × ${cells}`, ...shown, small(loss)];
  });
}

export async function galewsky() {
  const variants = [
    ["mc", "hll", 32],
    ["mc", "low-mach", 32],
    ["mc", "low-mach", 64],
    ["weno5", "hll", 32],
    ["weno5", "low-mach", 32],
    ["weno5", "low-mach", 64],
  ];
  const rows = [];
  for (const [scheme, riemann, cells] of variants) {
    const settings = { ...by(scheme).settings, "model.riemann": riemann, "grid.cells": cells };
    const { kept, across } = await measured("galewsky", settings, (run) => run.report().fields);
    rows.push([scheme, riemann, `6 × ${cells} × ${cells}`, kept.max.toFixed(3), across.max.toFixed(1)]);
  }
  return `## Galewsky

The balanced jet of Galewsky, Scott and Polvani, Tellus 56A (2004) 429, blows at up to 80 m/s. Without its perturbation it is
an exact steady solution, but an unstable one. So after five days, the largest wind across it is the imprint of the cubed
sphere, whose errors have the wave number 4. The less a scheme damps, the more that grows. On these grids it swamps the
perturbation that the test would add, so they cannot give the published picture of the instability.

${table(["scheme", "Riemann solver", "cells", "kinetic energy kept", "wind across the jet (m/s)"], [["exact", "", "", 1, 0], ...rows])}`;
}

export async function williamson() {
  const schemes = { mc: by("mc"), weno5: by("weno5") };
  const bell = await studies(
    { "`mp9`, the default": {}, ...schemes },
    {
      name: "williamson-1",
      field: "h",
      counts: [20, 40, 80],
      more: ({ fields: { h }, ledger }) => [small(h.min), h.max.toFixed(0), driftOf(ledger.h)],
    },
  );
  const flow = await studies(schemes, {
    name: "williamson-2",
    field: "depth",
    counts: [16, 32],
    more: ({ ledger }) => [driftOf(ledger.mass)],
  });
  const unsteady = [...(await againstFinest(5)), ...(await againstFinest(6))];
  return `## Williamson

Tests 1, 2, 5 and 6 of Williamson, Drake, Hack, Jakob and Swarztrauber, J. Comput. Phys. 102 (1992) 211. The first two have
exact solutions. Their flow is tilted by 45 degrees, so that it crosses the cube's corners.

In test 1 a cosine bell goes once round the sphere. \`mc\` flattens its top.

${table(["scheme", ...ERRORS, "least", "peak", "change of mass"], [["exact", "", 0, "", 0, 0, 0, 1000, 0], ...bell])}

In test 2 a shallow-water flow in geostrophic balance stays as it is for five days. The errors are the depth's.

${table(["scheme", ...ERRORS, "change of mass"], flow)}

Test 5 is a zonal flow that meets a mountain, after 15 days. Test 6 is a Rossby-Haurwitz wave, after 14 days. Neither has an
exact solution, so the height of the surface is compared with our own on 48 cells an edge with \`weno5\`. That shows how far a
run is from converged, and cannot show a fault that all grids share. On the coarse grids most of the wave is lost.

${table(["test", "scheme", "cells", "rms gap (m)", "largest gap (m)", "lowest (m)", "highest (m)", "loss of energy"], unsteady)}`;
}

/** The suite's minimal resolution is the cell size at which the l2 error of the cosine bells falls to this. */
const THRESHOLD = 0.033;

export async function lauritzen() {
  const schemes = { "`mp9`, the default": { counts: [30, 54, 60, 90] }, mc: by("mc"), weno5: by("weno5") };
  const rows = await studies(schemes, {
    name: "lauritzen",
    field: "bells",
    counts: [30, 60],
    more: ({ fields: { bells } }, { grid }) => [
      `${Number((90 / grid.axes[0].cells).toFixed(2))}°`,
      (bells.error.l2 / THRESHOLD).toFixed(1),
      bells.min.toFixed(4),
      bells.max.toFixed(3),
    ],
  });
  return `## Lauritzen

The non-divergent deformational flow of Lauritzen, Skamarock, Prather and Taylor, Geosci. Model Dev. 5 (2012) 887. Two
cosine bells are drawn into filaments and brought back. They should stay between 0.1 and 1. The suite ranks schemes by the
cell size at which the l2 error falls to ${THRESHOLD}. The default reaches that on cells of 1.67 degrees.

${table(["scheme", ...ERRORS, "cell size", `l2 / ${THRESHOLD}`, "least", "peak"], rows)}`;
}
