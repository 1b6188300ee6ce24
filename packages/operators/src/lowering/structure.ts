import type { Term } from "../terms/term.js";

/** Whether the normal part of a result, in its last index, needs only the normal part of one argument. */
export function passesNormalPart({ operation, args }: Term, index: number): boolean {
  if (operation.kind !== "algebra") return operation.kind === "derived";
  if (operation.name === "dot" || operation.name === "outer")
    return index === 1 && args[1].rank > Number(operation.name === "dot");
  return ["+", "-", "negate", "*", "/", "where"].includes(operation.name);
}

/** A sum as its terms, as far as needed to part those with derivatives from those without. */
export function splitByDerivatives(term: Term): Term[] {
  const { operation, args } = term;
  if (term.derivatives === 0) return [term];
  if (operation.kind === "derived") return splitByDerivatives(args[0]);
  if (operation.kind !== "algebra") return [term];
  const deep = args.findIndex((arg) => arg.derivatives > 0);
  const isSum = operation.name === "+" || operation.name === "-";
  const isLinear =
    operation.linearIn.some((group) => group.length === 1 && group[0] === deep) &&
    args.filter((arg) => arg.derivatives > 0).length === 1;
  const parts = isSum
    ? args.flatMap((arg, i) => splitByDerivatives(i === 1 && operation.name === "-" ? arg.negated() : arg))
    : isLinear
      ? splitByDerivatives(args[deep]).map((part) => term.with({ args: args.with(deep, part) }))
      : [term];
  return parts.every((part) => part.derivatives > 0) ? [term] : parts;
}
