// The bound on the step for merged cells. A rate is averaged over each group, so along a merged angle its outermost
// operators act as on cells of the group's thickness. Those inside them still see the thin cells.

import { type Atom, replacingAtoms } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { sub } from "@fluxfold/symbolic";
import { sumOverFaces } from "../discrete/fluxes.js";
import type { Lowering } from "../lowering/lowering.js";
import type { Merging } from "./merging.js";

function divergence(lowering: Lowering, merging: Merging, atom: Atom<"divergence">): Tensor {
  const { geometry } = lowering;
  const { faces, centre } = lowering.fluxes(atom);
  const throughFaces = sumOverFaces(geometry, (axis, end) =>
    tensors.scale(faces.get(axis) as Tensor, geometry.shift(merging.thicknessRatio(axis), axis, -end)),
  );
  const within = tensors.scale(centre, merging.weightAtCentre);
  return tensors.scale(tensors.add(throughFaces, within), geometry.inverseVolume);
}

/** grad f - (1 - share) (df/dq) grad q, for each merged coordinate q. */
function gradient(lowering: Lowering, merging: Merging, atom: Atom<"gradient">): Tensor {
  const { geometry } = lowering;
  const whole = lowering.atCells(atom.symbols);
  const excess = merging.groups.axes.map((axis) => {
    const along = tensors.dot(whole, geometry.tangent(axis, {}));
    return tensors.scale(tensors.outer(along, geometry.dual(axis, {})), sub(1, merging.thicknessRatio(axis)));
  });
  return tensors.sub(whole, tensors.sum(excess));
}

/** A stand-in for a rate without limiters, whose derivatives bound those of its means over the groups. */
export function widened(lowering: Lowering, rate: Tensor): Tensor {
  const { merging } = lowering.scheme;
  const { atoms } = lowering.forms.reader;
  if (!merging) return rate;
  const widen = replacingAtoms((atom): Tensor | undefined => {
    if (atom.fields.size === 0) return undefined;
    if (atom.kind === "held" && atom.definition) return atoms.changed(atom, { definition: widen(atom.definition) });
    if (atom.kind !== "divergence" && atom.kind !== "gradient") return undefined;
    const atCells = (): Tensor =>
      atom.kind === "divergence" ? divergence(lowering, merging, atom) : gradient(lowering, merging, atom);
    return atoms.supplied(atom.rank, atom, { reads: [atom.symbols], atCells });
  });
  return widen(rate);
}
