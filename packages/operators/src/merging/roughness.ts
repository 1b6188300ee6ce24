// A derivative of a merged field is huge in the cells at a jump between two groups, and right only in the group's mean.
// That will do where it enters linearly, or is a diffusive flux or a velocity. It will not if it is squared, or differentiated twice more.

import { nameOf, partsOf, sharesField } from "../terms/structure.js";
import type { Term } from "../terms/term.js";

const carries = (term: Term): boolean => ["transport", "advect"].includes(nameOf(term));
const isOperator = (term: Term): boolean => carries(term) || ["grad", "div"].includes(nameOf(term));

/** The derivatives that terms take of some fields, through derived values too. Less than none, if they hold none of them. */
function derivativesOf(fields: ReadonlySet<Term>): (term: Term) => number {
  const counts = new Map<Term, number>();
  const count = (term: Term): number => {
    if (!counts.has(term)) {
      const inner = Math.max(fields.has(term) ? 0 : Number.NEGATIVE_INFINITY, ...term.args.map(count));
      counts.set(term, nameOf(term) === "uniform" ? Number.NEGATIVE_INFINITY : inner + Number(isOperator(term)));
    }
    return counts.get(term) as number;
  };
  return count;
}

/** A part of a rate that would take the jumps between groups of the `merged` fields for steep slopes. */
export function roughPart(rate: Term, merged: ReadonlySet<Term>): Term | undefined {
  const derivatives = derivativesOf(merged);
  const isRough = (term: Term): boolean => {
    const { operation, args } = term;
    const sloping = [...args.keys()].filter((i) => derivatives(args[i]) > 0);
    if (sloping.length === 0) return false;
    if (operation.kind === "algebra")
      return !operation.linearIn.some((group) => sloping.every((i) => group.includes(i)));
    if (!isOperator(term)) return false;
    const isNonlinear =
      carries(term) && (sloping.includes(0) || (nameOf(term) === "advect" && sharesField(args[0], args[1])));
    return derivatives(term) > 2 || isNonlinear || sloping.some((i) => partsOf(args[i]).some(carries));
  };
  return partsOf(rate).find(isRough);
}
