// The time derivative that a steady equation has lost. A carried field has one: rho (du/dt + u . grad u) goes together.

import { addendsOf, type Field, fluxParts, isCarried, type MovingAtom, movesOwner, readsField } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Lowering } from "@fluxfold/operators";
import { abs, differentiate, div, type Expr, mul, ONE, sum, ZERO } from "@fluxfold/symbolic";

/** The fluxes without derivatives that a term carries. */
function fluxesOf(atom: MovingAtom): Tensor[] {
  if (isCarried(atom)) return atom.parts.map(({ operand, velocity }) => tensors.outer(operand, velocity));
  return atom.kind === "divergence" ? fluxParts(atom.flux).values.map(({ flux }) => flux) : [];
}

/**
 * The factor of that derivative, at the cells: that of the field times the velocity in its flux, where the velocity is among
 * the `unknowns`, and else 1. Nothing, if the field is not carried.
 */
export function massOf(lowering: Lowering, field: Field, form: Tensor, unknowns: readonly Field[]): Expr | undefined {
  const { reader } = lowering.forms;
  const fluxes = addendsOf<MovingAtom["kind"]>(form, movesOwner).addends.flatMap(({ factor, atom }) =>
    fluxesOf(atom)
      .filter((flux) => readsField(flux, field))
      .map(({ components }) => mul(factor, components[0])),
  );
  if (fluxes.length === 0) return undefined;
  const [own] = reader.operand(field).components;
  const slope = differentiate(sum(fluxes), own);
  const masses = unknowns
    .filter(({ rank }) => rank === 1)
    .map((velocity) => div(differentiate(slope, reader.operand(velocity).components[0]), velocity === field ? 2 : 1))
    .filter((mass) => mass !== ZERO);
  return masses.length > 0 ? lowering.atCells(tensors.of(abs(masses[0]))).components[0] : ONE;
}
