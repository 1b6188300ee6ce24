// The bound on the step for merged cells. A rate is averaged over each group, so along a merged angle its outermost
// operators act as on cells of the group's thickness. Those inside them still see the thin cells.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { sub } from "@fluxfold/symbolic";
import type { Lowering } from "../lowering/lowering.js";
import { sumOverFaces } from "../stencils/fluxes.js";
import { hasOperator } from "../terms/structure.js";
import { Term } from "../terms/term.js";
import type { Merging } from "./merging.js";

function divergence(lowering: Lowering, merging: Merging, term: Term): Tensor {
  const { geometry } = lowering;
  const { faces, centre } = lowering.fluxes(term);
  const throughFaces = sumOverFaces(geometry, (axis, end) =>
    tensors.scale(faces.get(axis) as Tensor, geometry.shift(merging.share(axis), axis, -end)),
  );
  const within = tensors.scale(centre, merging.shareAtCentre);
  return tensors.scale(tensors.add(throughFaces, within), geometry.inverseVolume);
}

/** grad f - (1 - share) (df/dq) grad q, for each merged coordinate q. */
function gradient(lowering: Lowering, merging: Merging, term: Term): Tensor {
  const { geometry } = lowering;
  const whole = lowering.atCells(term);
  const excess = merging.groups.axes.map((axis) => {
    const along = tensors.dot(whole, geometry.tangent(axis, {}));
    return tensors.scale(tensors.outer(along, geometry.dual(axis, {})), sub(1, merging.share(axis)));
  });
  return tensors.sub(whole, tensors.sum(excess));
}

/** A stand-in for a rate without limiters, whose derivatives bound those of its means over the groups. */
export function widened(lowering: Lowering, rate: Term): Term {
  const { merging } = lowering.scheme;
  if (!merging) return rate;
  const done = new Map<Term, Term>();
  const create = (term: Term): Term => {
    const { kind } = term.operation;
    if (kind === "algebra" || kind === "derived") return term.with({ args: term.args.map(visit) });
    if (kind !== "div" && kind !== "grad") return term;
    const atCells = (): Tensor => (kind === "div" ? divergence : gradient)(lowering, merging, term);
    return new Term(term.rank, { kind: "lowered", atCells }, [term], term.label, undefined, term.path);
  };
  const visit = (term: Term): Term => {
    if (!done.has(term)) done.set(term, hasOperator(term) && term.fields.size > 0 ? create(term) : term);
    return done.get(term) as Term;
  };
  return visit(rate);
}
