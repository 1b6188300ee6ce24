// The sides of a grid whose lines are cut: what remains of its outer ones, and the inner ones.
import { UnsupportedCombination } from "@fluxfold/errors";
import { addressOf, type Domain, type End, numberOf } from "../domain/domain.js";
import type { InnerFaces } from "./inner-faces.js";
import { describeFace } from "./outer-faces.js";
import { DEEPEST, facesOf, type Patch, type Side, splitPatch } from "./sides.js";

/** The cells behind a face, up to those that a stencil at a side needs. */
function depthAt(inner: InnerFaces, cell: number, axis: number, end: End): number {
  return 1 + inner.room(cell, axis, (1 - end) as End, DEEPEST - 1);
}

/** An outer side without the faces that are gone, in parts by the cells that lie behind them. */
function remainsOf(domain: Domain, inner: InnerFaces, side: Side): Side[] {
  const { axis, end, kind } = side;
  // What is copied round a period from beyond an inner face is never read.
  if (kind === "periodic") return [side];
  const byDepth: Patch[][] = Array.from({ length: DEEPEST + 1 }, () => []);
  for (const patch of side.patches) {
    const depthOf = (index: readonly number[]): number => {
      const cell = numberOf(domain, { panel: patch.panel, index });
      const isGone = !inner.keeps(cell) || inner.at(cell, axis, end) >= 0;
      return isGone ? 0 : depthAt(inner, cell, axis, end);
    };
    for (const [depth, part] of splitPatch(patch, depthOf)) byDepth[depth].push(part);
  }
  return byDepth
    .flatMap((patches, depth) => (depth > 0 && patches.length > 0 ? [{ ...side, depth, patches }] : []))
    .reverse();
}

function innerSides(domain: Domain, inner: InnerFaces): Side[] {
  const sides = new Map<string, Side & { patches: Patch[] }>();
  for (const { cell, axis, end, label, name, facing } of inner.faces) {
    const { panel, index } = addressOf(domain, cell);
    const depth = depthAt(inner, cell, axis, end);
    const key = `${name} ${axis} ${end} ${depth}`;
    if (!sides.has(key))
      sides.set(key, { name, label, axis, end, kind: "boundary", isInner: true, depth, patches: [] });
    sides.get(key)?.patches.push({ panel, from: index, to: index.map((i) => i + 1), facing });
  }
  return [...sides.values()];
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
  const sides = outer.flatMap((side) => remainsOf(domain, inner, side));
  // Tables that tell the shallow parts from the rest are read only beside inner faces, so those cells count as such.
  for (const side of sides.filter(({ kind, depth }) => kind !== "periodic" && depth < DEEPEST))
    for (const face of facesOf(side)) inner.clearances[side.axis][numberOf(domain, face)] = 1;
  return [...sides, ...innerSides(domain, inner)];
}
