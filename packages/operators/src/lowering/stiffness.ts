// Stand-ins for rates, whose derivatives bound the eigenvalues of the true ones.

import { type Atom, type Carriage, fieldsIn, isCarried } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { apply, type Expr } from "@fluxfold/symbolic";
import { widened } from "../merging/bound.js";
import { carriedRate, systemRate } from "../schemes/carried-rate.js";
import type { Carried } from "../schemes/upwinding.js";
import type { Lowering } from "./lowering.js";

const frozen = (value: Tensor): Tensor => tensors.map(value, (component) => apply("frozen", component));

/** A function that replaces each limited term, whose derivatives jump, by a smooth one that is at least as stiff. */
function smoothing(lowering: Lowering): (value: Tensor) => Tensor {
  const { atoms } = lowering.forms.reader;
  const atRate = (atom: Atom, carried: Tensor, rate: () => Expr): Tensor =>
    tensors.outer(
      atoms.supplied(0, atom, { reads: [atom.symbols], atCells: () => frozen(tensors.of(rate())) }),
      carried,
    );

  /** What a carried term does through the fields in its velocity. */
  const throughVelocity = (atom: Carried, { operand, velocity }: Carriage): Tensor => {
    if (atom.kind === "transport")
      return atoms.of({ kind: "divergence", rank: atom.rank, flux: tensors.outer(frozen(operand), velocity) }, atom);
    return tensors.dot(frozen(atoms.of({ kind: "gradient", rank: atom.rank + 1, operand }, atom)), velocity);
  };

  return atoms.rewriting((atom) => {
    if (atom.kind === "dissipation")
      return tensors.scale(
        atRate(atom, atom.field, () => systemRate(lowering, atom)),
        -1,
      );
    if (!isCarried(atom)) return undefined;
    const { upwinding, parts } = atom;
    // A system's waves are all in its dissipation, and a carried formula has no limiter.
    if (upwinding.by === "mean") return upwinding.fields.length > 0 ? tensors.scale(atom.symbols, 0) : undefined;
    const { carried, rate } = carriedRate(lowering, atom);
    const following = parts.filter(({ velocity }) => fieldsIn(velocity).size > 0);
    return tensors.sum([atRate(atom, carried, rate), ...following.map((part) => throughVelocity(atom, part))]);
  });
}

/** The stand-in for a rate, at the cells. */
export function stiffnessOf(lowering: Lowering, rate: Tensor): Tensor {
  return lowering.atCells(lowering.scheme.form === "flux" ? widened(lowering, smoothing(lowering)(rate)) : rate);
}
