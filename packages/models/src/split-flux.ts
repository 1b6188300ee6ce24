// A model's flux as the part that waves carry, and the part with derivatives of its variables, such as a viscous stress.

import type { Field } from "@fluxfold/operators";
import {
  div,
  fluxParts,
  holdersIn,
  lift,
  nameOf,
  partsOf,
  Term,
  termsOf,
  withArgs,
  withoutNames,
  zeroLike,
} from "@fluxfold/operators";

type Test = (term: Term) => boolean;

/** Whether a term holds an operator that acts on one of the fields. */
function differentiates(fields: readonly Field[]): Test {
  const acts = (part: Term): boolean =>
    ["grad", "div", "transport", "advect"].includes(nameOf(part)) && fields.some((field) => part.fields.has(field));
  return (term) => partsOf(term).some(acts);
}

/** The terms of a sum that pass a test, and the others. Either is left out if it is zero. */
function split(term: Term, test: Test): { passing?: Term; others?: Term } {
  const { operation, args } = term;
  if (!test(term)) return { others: term.isZero ? undefined : term };
  if (operation.kind === "derived" && !operation.isVariable) return split(args[0], test);
  const group =
    operation.kind === "algebra" &&
    operation.linearIn.find((indices) => args.every((arg, i) => indices.includes(i) || !test(arg)));
  if (!group) return { passing: term };
  const parts = args.map((arg, i) => (group.includes(i) ? split(arg, test) : { passing: arg, others: arg }));
  const rebuilt = (key: "passing" | "others"): Term | undefined => {
    const kept = parts.map((part, i) => part[key] ?? zeroLike(args[i]));
    return group.some((i) => parts[i][key]) ? withArgs(term, kept) : undefined;
  };
  return { passing: rebuilt("passing"), others: rebuilt("others") };
}

/** div(flux) for a scalar, part by part. A part is closed on a side where all the variables that it differentiates are. */
function scalarDivergence(flux: Term): Term {
  const divergences = termsOf(fluxParts(flux)).map((part) => {
    const operands = partsOf(part).filter((term) => ["grad", "div"].includes(nameOf(term)));
    const [owner, ...partners] = new Set(operands.flatMap((operator) => holdersIn(operator)));
    const plain = div(part as Term<1>);
    const closing = owner && { owner, partners, fluxes: [{ factor: lift(1), term: plain }] };
    return new Term(0, { kind: "div", closing }, [part], plain.label);
  });
  return divergences.reduce((total, term) => total.plus(term));
}

/** The part of a flux for the Riemann solver, and the divergence of the rest if there is any. */
export function splitFlux(flux: Term, fields: readonly Field[]): { waves: Term; divergence?: Term } {
  const { passing, others } = split(flux, differentiates(fields));
  const divergence = passing && (flux.rank === 1 ? scalarDivergence(withoutNames(passing)) : div(passing as Term<1>));
  return { waves: others ?? zeroLike(flux), divergence };
}
