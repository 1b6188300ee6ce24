// Faces that nearly meet: a seam that was made carelessly, or the two walls of a sharp trailing edge.
import { short } from "@fluxfold/errors";
import { between, lengthOf, SAME_PLACE } from "@fluxfold/geometry";
import type { Domain } from "../domain/domain.js";
import type { Miss } from "./joins.js";
import { axesAlong, describeFace, keyOf, type OuterFace } from "./outer-faces.js";

/** The faces next to one, on the same side of its panel. */
function neighboursOf({ panels }: Domain, face: OuterFace): OuterFace[] {
  const { axes } = panels[face.panel];
  return axesAlong(face).flatMap((a) =>
    [-1, 1].map((step) => axes[a].inside(face.index[a] + step)).map((i) => ({ ...face, index: face.index.with(a, i) })),
  );
}

/** The misses that lie side by side, in groups. */
function runsOf(domain: Domain, misses: readonly Miss[]): Miss[][] {
  const byFace = new Map(misses.flatMap((miss) => miss.shapes.map(({ face }) => [keyOf(domain, face), miss] as const)));
  const left = new Set(misses);
  const runs: Miss[][] = [];
  for (const first of left) {
    const run = [first];
    left.delete(first);
    for (const { shapes } of run) {
      for (const face of shapes.flatMap((shape) => neighboursOf(domain, shape.face))) {
        const next = byFace.get(keyOf(domain, face));
        if (next && left.delete(next)) run.push(next);
      }
    }
    runs.push(run);
  }
  return runs;
}

/** A warning, unless all misses are the tips of wedges: walls that start from one edge, and both go on as `isClear` faces. */
export function warningOf(
  domain: Domain,
  misses: readonly Miss[],
  isClear: (face: OuterFace) => boolean,
): string | undefined {
  const isHinge = ({ gaps }: Miss): boolean => gaps.some((gap) => gap <= SAME_PLACE);
  const opens = ({ shapes }: Miss): boolean => shapes.every(({ face }) => neighboursOf(domain, face).some(isClear));
  const faults = runsOf(domain, misses)
    .filter((run) => !(run.some(isHinge) && run.some(opens)))
    .flat();
  if (faults.length === 0) return undefined;
  const { shapes, gaps } = faults[faults.length >> 1];
  const [here, there] = shapes;
  const size = `${short(lengthOf(between(here.point, there.point)), 2)}, or ${short(100 * Math.max(...gaps), 2)}% of a cell`;
  const cause = `${2 * faults.length} faces nearly meet, but are taken as boundaries: ${describeFace(domain, here.face)} has a gap of ${size}`;
  return `${cause}; close the gap to make a seam, or name those faces under grid.sides with wall: true`;
}
