// The benchmarks on the cubed sphere.
import { by, driftOf, ERRORS, small, studies, table } from "./tools.mjs";

export async function williamson() {
  const schemes = { mc: by("mc"), weno5: by("weno5") };
  const bell = await studies(schemes, {
    name: "williamson-1",
    field: "h",
    counts: [20, 40, 80],
    more: ({ fields: { h }, ledger }) => [small(h.min), h.max.toFixed(0), driftOf(ledger.h)],
  });
  const flow = await studies(schemes, {
    name: "williamson-2",
    field: "depth",
    counts: [16, 32],
    more: ({ ledger }) => [driftOf(ledger.mass)],
  });
  return `## Williamson

Tests 1 and 2 of Williamson, Drake, Hack, Jakob and Swarztrauber, J. Comput. Phys. 102 (1992) 211. Both have exact
solutions. The flow is tilted by 45 degrees, so that it crosses the cube's corners.

In test 1 a cosine bell goes once round the sphere. \`mc\` flattens its top, so use \`weno5\` for smooth
peaks that travel far.

${table(["scheme", ...ERRORS, "least", "peak", "change of mass"], [["exact", "", 0, "", 0, 0, 0, 1000, 0], ...bell])}

In test 2 a shallow-water flow in geostrophic balance stays as it is for five days. The errors are the depth's.

${table(["scheme", ...ERRORS, "change of mass"], flow)}`;
}

/** The suite's minimal resolution is the cell size at which the l2 error of the cosine bells falls to this. */
const THRESHOLD = 0.033;

export async function lauritzen() {
  const kept = by("weno5", { "fields.bells.keep": "{range: [0.1, 1]}" });
  const schemes = { mc: by("mc"), weno5: by("weno5"), "weno5 with `keep`": { ...kept, counts: [60, 90, 120] } };
  const rows = await studies(schemes, {
    name: "lauritzen",
    field: "bells",
    counts: [30, 60],
    more: ({ fields: { bells } }, { grid }) => [
      `${90 / grid.axes[0].cells}°`,
      (bells.error.l2 / THRESHOLD).toFixed(1),
      bells.min.toFixed(4),
      bells.max.toFixed(3),
    ],
  });
  return `## Lauritzen

The non-divergent deformational flow of Lauritzen, Skamarock, Prather and Taylor, Geosci. Model Dev. 5 (2012) 887. Two
cosine bells are drawn into filaments and brought back. They should stay between 0.1 and 1. The suite ranks schemes by the
cell size at which the l2 error falls to ${THRESHOLD}. We do not reach that on cells of 1.5 degrees, and \`mc\` is far from it.

${table(["scheme", ...ERRORS, "cell size", `l2 / ${THRESHOLD}`, "least", "peak"], rows)}`;
}
