// Which terms of some rates make waves, and which damp them.

import type { Tensor } from "@fluxfold/geometry";
import { reachable } from "../reachable.js";
import type { Field } from "../terms/field.js";
import { type Atoms, isDerivativeAtom, type Origin } from "./atoms.js";
import { termsOfRate } from "./linearity.js";
import { allAtomsIn, hasOperator, isCarried, isOperator, readsField } from "./queries.js";

/** A field and its rate, in canonical form. */
export interface Rate {
  readonly field: Field;
  readonly value: Tensor;
}

/** Whether a value diffuses a field, or carries it upwind, and so damps its shortest waves. */
export function damps(value: Tensor, field: Field): boolean {
  return allAtomsIn(value).some((atom) => {
    if (isCarried(atom)) return atom.parts.some(({ operand }) => readsField(operand, field));
    if (atom.kind === "dissipation") return readsField(atom.field, field);
    const isIndirect = atom.kind === "schemed" || (atom.kind === "held" && isOperator(atom));
    return (atom.derivatives >= 2 || isIndirect) && atom.fields.has(field);
  });
}

/** A part of a rate that makes waves which nothing damps. Euler steps of any size make those grow. */
export function undampedPart({ field, value }: Rate, isUpwindingDamped: boolean): Origin | undefined {
  const atoms = allAtomsIn(value);
  const carried = atoms.find(isCarried);
  if (carried) return isUpwindingDamped ? undefined : carried;
  return damps(value, field) ? undefined : atoms.find((atom) => isDerivativeAtom(atom) && atom.fields.size > 0);
}

/** The terms with operators by which fields that nothing damps drive each other in a circle. */
export function waveTerms(atoms: Atoms, rates: readonly Rate[]): Tensor[] {
  const free = rates.filter(({ field, value }) => !damps(value, field));
  const reached = (from: Rate): Set<Rate> =>
    reachable([from], ({ value }) => free.filter(({ field }) => readsField(value, field)));
  return free.flatMap((rate) => {
    const partners = free.filter((other) => other !== rate && reached(other).has(rate));
    return termsOfRate(atoms, rate.value).filter(
      (term) => hasOperator(term) && partners.some(({ field }) => readsField(term, field)),
    );
  });
}
