// Sources that are narrower than a cell. Their values at the centres say nothing of their strength, so they enter by
// their means over the cells.
import { type Tensor, TIME, tensors } from "@fluxfold/geometry";
import { type Grid, Source } from "@fluxfold/mesh";
import { dependence, type Expr, separate, ZERO } from "@fluxfold/symbolic";
import { Field } from "./field.js";
import { hasOperator, withArgs } from "./structure.js";
import { known, type Term, tensorOf } from "./term.js";

/** The times at which a source that changes its shape is looked at. */
const TIMES = [0, 0.0137, 0.618];

/** A tensor as a sum of functions of time, each times a steady tensor; nothing if it is no such sum. */
function separated(tensor: Tensor): Map<Expr, Tensor> | undefined {
  const parts = tensor.components.map((component) => separate(component, TIME));
  if (parts.includes(undefined)) return undefined;
  const factors = new Set(parts.flatMap((part) => [...(part?.keys() ?? [])]));
  return new Map([...factors].map((factor) => [factor, tensors.map(tensor, (_, c) => parts[c]?.get(factor) ?? ZERO)]));
}

function resolved(term: Term, grid: Grid, doubts: Set<string>): Term {
  const tensor = tensorOf(term);
  const variesInSpace = (part: Tensor): boolean =>
    part.components.some(dependence((leaf) => grid.chart.forms.coordinates.includes(leaf)));
  const doubt = (): Term => {
    doubts.add(
      `the cells do not resolve ${term.label}, which is narrower than one of them; use more cells, or widen it`,
    );
    return term;
  };
  if (!variesInSpace(tensor)) return term;
  const parts = separated(tensor);
  if (!parts) return TIMES.some((time) => new Source(grid, tensor, time).isMisjudged()) ? doubt() : term;
  const means = [...parts.values()].map((part) => (variesInSpace(part) ? new Source(grid, part).means() : undefined));
  if (means.includes("unknown")) return doubt();
  if (!means.some(Boolean)) return term;
  const steady = (part: Tensor, n: number): Term => {
    const data = means[n];
    if (typeof data !== "object") return known(part, term.label, grid);
    return new Field(data, term.label, { own: "extrapolate", path: term.path ?? [], names: new Map() }, term.path);
  };
  return [...parts]
    .map(([factor, part], n) => steady(part, n).times(known<0>(tensors.of(factor), term.label, grid)))
    .reduce((a, b) => a.plus(b));
}

/** An equation's term, with each narrow formula outside its operators replaced by its means, or else noted in `doubts`. */
export function withResolvedSources(root: Term, doubts: Set<string>): Term {
  const done = new Map<Term, Term>();
  const create = (term: Term): Term => {
    const { operation, args, grid } = term;
    if (operation.kind === "known") return grid ? resolved(term, grid, doubts) : term;
    if (operation.kind !== "algebra") return term;
    const isOpen = (i: number): boolean =>
      operation.linearIn.some(
        (group) => group.includes(i) && args.every((arg, k) => group.includes(k) || !hasOperator(arg)),
      );
    return withArgs(
      term,
      args.map((arg, i) => (isOpen(i) ? visit(arg) : arg)),
    );
  };
  const visit = (term: Term): Term => {
    if (!done.has(term)) done.set(term, create(term));
    return done.get(term) as Term;
  };
  return visit(root);
}
