// Sources that are narrower than a cell. Their values at the centres say nothing of their strength, so they enter by
// their means over the cells.
import { type Tensor, TIME, tensors } from "@fluxfold/geometry";
import { type Grid, Source } from "@fluxfold/mesh";
import { dependence, type Expr, separate, ZERO } from "@fluxfold/symbolic";
import { Field } from "./field.js";
import { hasOperator, withArgs } from "./structure.js";
import { known, type Term, tensorOf } from "./term.js";

/**
 * The share of a formula that the centres may miss. Below it, a jump stays where the centres put it, as it does in initial
 * values and coefficients. A steady problem is stricter, since its data may have to cancel.
 */
const TOLERATED = { rate: 0.05, solve: 0.01 };

type Kind = keyof typeof TOLERATED;

/** A tensor as a sum of functions of time, each times a steady tensor; nothing if it is no such sum. */
function separated(tensor: Tensor): Map<Expr, Tensor> | undefined {
  const parts = tensor.components.map((component) => separate(component, TIME));
  if (parts.includes(undefined)) return undefined;
  const factors = new Set(parts.flatMap((part) => [...(part?.keys() ?? [])]));
  return new Map([...factors].map((factor) => [factor, tensors.map(tensor, (_, c) => parts[c]?.get(factor) ?? ZERO)]));
}

function resolved(term: Term, grid: Grid, kind: Kind): Term {
  const tensor = tensorOf(term);
  const variesInSpace = (part: Tensor): boolean =>
    part.components.some(dependence((leaf) => grid.chart.forms.coordinates.includes(leaf)));
  const parts = variesInSpace(tensor) && separated(tensor);
  if (!parts) return term;
  const means = [...parts.values()].map((part) =>
    variesInSpace(part) ? new Source(grid, part).means(TOLERATED[kind]) : undefined,
  );
  if (means.includes("unknown") || !means.some(Boolean)) return term;
  const steady = (part: Tensor, n: number): Term => {
    const data = means[n];
    if (typeof data !== "object") return known(part, term.label, grid);
    return new Field(data, term.label, { own: "extrapolate", path: term.path ?? [], names: new Map() }, term.path);
  };
  return [...parts]
    .map(([factor, part], n) => steady(part, n).times(known<0>(tensors.of(factor), term.label, grid)))
    .reduce((a, b) => a.plus(b));
}

/** An equation's term, with each narrow formula outside its operators replaced by its means where those can be found. */
export function withResolvedSources(root: Term, kind: Kind): Term {
  const done = new Map<Term, Term>();
  const create = (term: Term): Term => {
    const { operation, args, grid } = term;
    if (operation.kind === "known") return grid ? resolved(term, grid, kind) : term;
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
