// The sides of a grid whose lines are cut: what remains of its outer ones, and the inner ones.
import { UnsupportedCombination } from "@fluxfold/errors";
import { addressOf, type Domain, type End, numberOf } from "../domain/domain.js";
import type { InnerFaces } from "./inner-faces.js";
import { describeFace } from "./outer-faces.js";
import { facesOf, type Patch, type Side, splitPatch } from "./sides.js";

/** No stencil reads more cells behind a side than this. */
const DEEPEST = 5;

/** A side whose depth is the fewest cells behind any of its faces, up to `DEEPEST`. */
function withDepths(domain: Domain, inner: InnerFaces, side: Side): Side {
  const deepest = Math.min(side.depth, DEEPEST);
  const depths = facesOf(side).map(
    (face) => 1 + inner.room(numberOf(domain, face), side.axis, (1 - side.end) as End, deepest - 1),
  );
  return { ...side, depth: depths.reduce((p, q) => Math.min(p, q)), deepest };
}

/** An outer side without the faces that are gone, if any remain. */
function remainsOf(domain: Domain, inner: InnerFaces, side: Side): Side[] {
  const { axis, end, kind } = side;
  // What is copied round a period from beyond an inner face is never read.
  if (kind === "periodic") return [side];
  const patches = side.patches.flatMap((patch) => {
    const remains = (index: readonly number[]): boolean => {
      const cell = numberOf(domain, { panel: patch.panel, index });
      return inner.keeps(cell) && inner.at(cell, axis, end) < 0;
    };
    return splitPatch(patch, remains).flatMap(([isKept, part]) => (isKept ? [part] : []));
  });
  return patches.length > 0 ? [withDepths(domain, inner, { ...side, patches })] : [];
}

function innerSides(domain: Domain, inner: InnerFaces): Side[] {
  const sides = new Map<string, Side & { patches: Patch[] }>();
  for (const { cell, axis, end, label, name, facing } of inner.faces) {
    const { panel, index } = addressOf(domain, cell);
    const key = `${name} ${axis} ${end}`;
    if (!sides.has(key))
      sides.set(key, {
        name,
        label,
        axis,
        end,
        kind: "boundary",
        isInner: true,
        depth: domain.axes[axis].cells,
        patches: [],
      });
    sides.get(key)?.patches.push({ panel, from: index, to: index.map((i) => i + 1), facing });
  }
  return [...sides.values()].map((side) => withDepths(domain, inner, side));
}

/** Faces that slide past each other have no one partner, so nothing may stand in the way of their stencils. */
function refuseNearSlide(domain: Domain, inner: InnerFaces, side: Side): void {
  for (const face of facesOf(side)) {
    const cell = numberOf(domain, face);
    const behind = Array.from(
      { length: DEEPEST },
      (_, depth) => inner.walk(cell, side.axis, (1 - 2 * side.end) * depth).cell,
    );
    if (behind.every((other) => inner.keeps(other) && inner.clearances.every((own) => own[other] > 1))) continue;
    const cause = `a mask or a wall comes within ${DEEPEST} cells of ${describeFace(domain, face)}, which slides`;
    throw new UnsupportedCombination("slide-mask", `${cause}; keep it away, or shift by whole cells`, {
      path: side.patches[0].join?.gluing?.path,
    });
  }
}

export function cutSides(domain: Domain, inner: InnerFaces, outer: readonly Side[]): Side[] {
  for (const side of outer.filter(({ slides }) => slides)) refuseNearSlide(domain, inner, side);
  return [...outer.flatMap((side) => remainsOf(domain, inner, side)), ...innerSides(domain, inner)];
}
