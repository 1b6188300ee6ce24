// Questions about a term as it is written. What a term means is asked of its canonical form.

import { tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { isDerivative, known, type Rank, Term, tensorOf } from "./term.js";

/** Whether a term has boundary conditions of its own: a field, or a derived value that needs some or was given some. */
export function isHeld(term: Term): boolean {
  const { operation } = term;
  return operation.kind === "field" || (operation.kind === "derived" && operation.boundaries !== undefined);
}

/** A term and all below it, each once, the outer ones first. */
export function partsOf(root: Term): Term[] {
  const parts = new Set([root]);
  for (const part of parts) for (const arg of part.args) parts.add(arg);
  return [...parts];
}

/** All the parts of a term that have conditions of their own. */
export const heldIn = (term: Term): Term[] => partsOf(term).filter(isHeld);

/** Whether a term takes a derivative anywhere but under an integral. */
export function differentiates(term: Term): boolean {
  const parts = new Set([term]);
  for (const { operation, args } of parts) if (operation.kind !== "measure") for (const arg of args) parts.add(arg);
  return [...parts].some(({ operation }) => isDerivative(operation));
}

/** The zero of a term's rank. */
export const zeroLike = ({ rank, grid }: Pick<Term, "grid"> & { readonly rank: number }): Term =>
  known(tensors.zero(rank, grid?.chart.dimension ?? 1), "0", grid);

/** The same operation on other arguments. Algebra on known arguments is carried out at once. */
function withArgs(term: Term, args: readonly Term[]): Term {
  const { operation, label, grid, path } = term;
  if (args.every((arg, i) => arg === term.args[i])) return term;
  if (operation.kind !== "algebra" || args.some((arg) => arg.operation.kind !== "known")) return term.with({ args });
  return known(operation.apply(...args.map(tensorOf)), label, grid).with({ path });
}

/** A term with some of its parts replaced. */
export function replaced(root: Term, replacements: ReadonlyMap<Term, Term>): Term {
  const done = new Map(replacements);
  const visit = (term: Term): Term => {
    if (!done.has(term)) done.set(term, withArgs(term, term.args.map(visit)));
    return done.get(term) as Term;
  };
  return visit(root);
}

/** A stand-in for a field that has a rank and no values, with which the rank of a formula can be found. */
export function placeholder(grid: Grid, rank: number, name: string): Term {
  const term = new Term(rank as Rank, { kind: "field" }, [], name, grid);
  term.fields.add(term);
  return term;
}
