import { tensors } from "@fluxfold/geometry";
import type { Scheme } from "../stencils/context.js";
import type { Field } from "../terms/field.js";
import { known, type Term } from "../terms/term.js";

interface Split {
  /** The part that is linear in the unknowns. */
  readonly linear?: Term;
  /** What does not depend on them, and what depends on them otherwise. */
  readonly rest?: Term;
  /** The first term that is not linear. */
  readonly nonlinear?: Term;
}

function linearGroups({ operation }: Term, scheme: Scheme): readonly (readonly number[])[] {
  if (operation.kind === "algebra") return operation.linearIn;
  if (operation.kind === "transport" || operation.kind === "advect") {
    return scheme.form === "pointwise" ? [[0], [1]] : scheme.reconstruction.linear ? [[0]] : [];
  }
  return operation.kind === "harmonic" ? [] : [[0]];
}

/** Splits a term, through sums, operators and derived values, into what is linear in some fields and the rest. */
export function splitLinear(
  root: Term,
  unknowns: readonly Field[],
  scheme: Scheme,
  others: readonly Field[] = [],
): Split {
  const done = new Map<Term, Split>();
  const reads = (term: Term, fields: readonly Field[]): boolean => fields.some((field) => term.fields.has(field));
  const split = (term: Term): Split => {
    if (!reads(term, unknowns)) return { rest: term, nonlinear: reads(term, others) ? term : undefined };
    if (term.operation.kind === "field") return { linear: term };
    const changing = term.args.flatMap((arg, i) => (reads(arg, unknowns) || reads(arg, others) ? [i] : []));
    const group = linearGroups(term, scheme).find((indices) => changing.every((i) => indices.includes(i)));
    if (!group) return { rest: term, nonlinear: term };
    const parts = group.map((i) => remembered(term.args[i]));
    const zero = ({ rank }: Term): Term => known(tensors.zero(rank, term.grid?.chart.dimension ?? 1), "0", term.grid);
    const rebuild = (key: "linear" | "rest"): Term | undefined => {
      if (parts.every((part) => !part[key])) return undefined;
      const args = term.args.map((arg, i) => (group.includes(i) ? (parts[group.indexOf(i)][key] ?? zero(arg)) : arg));
      return args.every((arg, i) => arg === term.args[i]) ? term : term.with({ args });
    };
    return {
      linear: rebuild("linear"),
      rest: rebuild("rest"),
      nonlinear: parts.find((part) => part.nonlinear)?.nonlinear,
    };
  };
  const remembered = (term: Term): Split => {
    if (!done.has(term)) done.set(term, split(term));
    return done.get(term) as Split;
  };
  return remembered(root);
}

/** The first term that is not linear in the unknowns, or that reads one of the `others`, with advice if there is some. */
export function nonlinearPart(
  root: Term,
  unknowns: readonly Field[],
  scheme: Scheme,
  others: readonly Field[] = [],
): string | undefined {
  const { nonlinear } = splitLinear(root, unknowns, scheme, others);
  const isLimited =
    nonlinear && ["transport", "advect"].includes(nonlinear.operation.kind) && !scheme.reconstruction.linear;
  return isLimited
    ? `${nonlinear.label}, with the reconstruction ${scheme.reconstruction.name} (upwind and centered are linear),`
    : nonlinear?.label;
}
