// A derivative of a merged field is huge in the cells at a jump between two groups, and right only in the group's mean.
// That will do where it enters linearly, or is a diffusive flux or a velocity. It will not if it is squared, or differentiated twice more.

import {
  type Atom,
  allAtomsIn,
  atomsIn,
  isCarried,
  isDerivativeAtom,
  isLinearIn,
  type Origin,
  sharesField,
  type Term,
} from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";

/** The derivatives that an atom takes of some fields, through derived values too. Less than none, if it holds none of them. */
function derivativesOf(fields: ReadonlySet<Term>): (atom: Atom) => number {
  const counts = new Map<Atom, number>();
  const count = (atom: Atom): number => {
    if (!counts.has(atom)) {
      const own = atom.kind === "held" && fields.has(atom.holder) ? 0 : Number.NEGATIVE_INFINITY;
      const inner = atom.kind === "measure" ? [] : atom.inputs.map(count);
      counts.set(atom, Math.max(own, ...inner) + Number(isDerivativeAtom(atom)));
    }
    return counts.get(atom) as number;
  };
  return count;
}

/** A part of a rate that would take the jumps between groups of the `merged` fields for steep slopes. */
export function roughPart(rate: Tensor, merged: ReadonlySet<Term>): Origin | undefined {
  const derivatives = derivativesOf(merged);
  const slopes = (atom: Atom): boolean => derivatives(atom) > 0;
  const carriesSlopes = (atom: Atom): boolean =>
    isCarried(atom) &&
    atom.parts.some(
      ({ operand, velocity }) =>
        atomsIn(operand).some(slopes) ||
        (atom.kind === "advect" && atomsIn(velocity).some(slopes) && sharesField(operand, velocity)),
    );
  const isRough = (atom: Atom): boolean => {
    const sloping = atom.inputs.filter(slopes);
    if (!isLinearIn(atom.expressions, slopes)) return true;
    const holdsCarried = sloping.some(({ symbols }) => allAtomsIn(symbols).some(isCarried));
    return isDerivativeAtom(atom) && (derivatives(atom) > 2 || carriesSlopes(atom) || holdsCarried);
  };
  if (isLinearIn(rate.components, slopes)) return allAtomsIn(rate).find(isRough);
  return { label: `a function of ${atomsIn(rate).find(slopes)?.label}` };
}
