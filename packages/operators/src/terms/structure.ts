// Questions about the shape of a term.
import { TIME, tensors } from "@fluxfold/geometry";
import { leavesOf } from "@fluxfold/symbolic";
import { known, type Term, tensorOf } from "./term.js";

/** Whether a term has boundary conditions of its own: a field, or a derived value that needs some or was given some. */
export function isHeld(term: Term): boolean {
  const { operation } = term;
  return operation.kind === "field" || (operation.kind === "derived" && operation.boundaries !== undefined);
}

/** The outermost parts of a term that have conditions of their own. */
export function holdersIn(term: Term, seen = new Set<Term>()): Term[] {
  if (seen.has(term) || term.operation.kind === "uniform") return [];
  seen.add(term);
  return isHeld(term) ? [term] : term.args.flatMap((arg) => holdersIn(arg, seen));
}

/** A term and all below it, each once, the outer ones first. */
export function partsOf(root: Term): Term[] {
  const parts = new Set([root]);
  for (const part of parts) for (const arg of part.args) parts.add(arg);
  return [...parts];
}

/** The name of a term's operation: that of a function or a sign for pointwise algebra, and else its kind. */
export const nameOf = (term: Term): string =>
  term.operation.kind === "algebra" ? term.operation.name : term.operation.kind;

/** Whether a term is a scalar that is the same everywhere. */
export function isUniform(term: Term): boolean {
  const { operation, rank, args } = term;
  if (rank > 0) return false;
  if (operation.kind === "known") return leavesOf(operation.tensor.components).every((leaf) => leaf === TIME);
  return operation.kind === "uniform" || (operation.kind === "algebra" && args.every(isUniform));
}

const withOperators = new WeakMap<Term, boolean>();

export function hasOperator(term: Term): boolean {
  if (!withOperators.has(term))
    withOperators.set(term, term.derivatives > 0 || (term.operation.kind !== "uniform" && term.args.some(hasOperator)));
  return withOperators.get(term) as boolean;
}

/** The zero of a term's rank. */
export const zeroLike = ({ rank, grid }: Term): Term =>
  known(tensors.zero(rank, grid?.chart.dimension ?? 1), "0", grid);

/** The same operation on other arguments. Algebra on known arguments is carried out at once. */
export function withArgs(term: Term, args: readonly Term[]): Term {
  const { operation, label, grid, path } = term;
  if (args.every((arg, i) => arg === term.args[i])) return term;
  if (operation.kind !== "algebra" || args.some((arg) => arg.operation.kind !== "known")) return term.with({ args });
  return known(operation.apply(...args.map(tensorOf)), label, grid).with({ path });
}

/** Whether the normal part of a result, in its last index, needs only the normal part of one argument. */
export function passesNormalPart(term: Term, index: number): boolean {
  const { operation, args } = term;
  if (operation.kind !== "algebra") return operation.kind === "derived";
  if (operation.name === "dot" || operation.name === "outer")
    return index === 1 && args[1].rank > Number(operation.name === "dot");
  return ["+", "-", "negate", "*", "/", "where"].includes(operation.name);
}

export const sharesField = (a: Term, b: Term): boolean => [...a.fields].some((field) => b.fields.has(field));

const SWITCHES = ["<", "<=", ">", ">=", "heaviside", "sign", "min", "max"];

/** Whether a term without derivatives has a threshold in the fields of another. */
export const switchesWith = (term: Term, other: Term): boolean =>
  term.derivatives === 0 && partsOf(term).some((part) => SWITCHES.includes(nameOf(part)) && sharesField(part, other));

/** The fields whose values a term reads, apart from their derivatives. */
export function valuesIn(term: Term): Term[] {
  if (isHeld(term)) return [term];
  return term.operation.kind === "algebra" && term.fields.size > 0 ? [...new Set(term.args.flatMap(valuesIn))] : [];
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

/** What is left of a rate where all its operators on fields give zero: its reactions and sources. */
export function withoutOperators(term: Term): Term {
  if (term.fields.size === 0 || !hasOperator(term)) return term;
  const { operation, args } = term;
  const acts = (arg: Term): boolean => arg.fields.size > 0 && hasOperator(arg);
  const isOpen =
    operation.kind === "algebra" &&
    operation.linearIn.some((group) => args.every((arg, i) => group.includes(i) || !acts(arg)));
  return isOpen ? withArgs(term, args.map(withoutOperators)) : zeroLike(term);
}
