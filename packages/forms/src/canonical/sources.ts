// Sources that are narrower than a cell. Their values at the centres say nothing of their strength, so they enter by
// their means over the cells.

import { type Tensor, TIME, tensors } from "@fluxfold/geometry";
import { CellData, Source } from "@fluxfold/mesh";
import { dependence, type Expr, hasFeatures, separate, sum, ZERO } from "@fluxfold/symbolic";
import { hasParameter } from "../terms/parameter.js";
import { keyOf } from "./atoms.js";
import { grouped, type Monomial, valueOfMonomial } from "./monomials.js";
import { hasOperator, inSymbols } from "./queries.js";
import type { Reader } from "./reader.js";

/**
 * The fraction of a formula that the centres may miss. Below it, a jump stays where the centres put it, as it does in initial
 * values and coefficients. A steady problem is stricter, since its data may have to cancel.
 */
const TOLERATED = { rate: 0.05, force: 0.05, solve: 0.01 };

type SourceKind = keyof typeof TOLERATED;
export type EquationKind = Exclude<SourceKind, "force">;

/** A tensor as a sum of functions of time, each times a steady tensor; nothing if it is no such sum. */
export function separated(tensor: Tensor): Map<Expr, Tensor> | undefined {
  const parts = tensor.components.map((component) => separate(component, TIME));
  if (parts.includes(undefined)) return undefined;
  const factors = new Set(parts.flatMap((part) => [...(part?.keys() ?? [])]));
  return new Map([...factors].map((factor) => [factor, tensors.map(tensor, (_, c) => parts[c]?.get(factor) ?? ZERO)]));
}

/** A formula with its narrow parts replaced by their means; nothing if it has none, or if those cannot be found. */
function byMeans(reader: Reader, formula: Tensor, kind: SourceKind): Tensor | undefined {
  const { grid, atoms } = reader;
  const variesInSpace = (part: Tensor): boolean =>
    part.components.some(dependence((leaf) => grid.chart.forms.coordinates.includes(leaf)));
  const parts = variesInSpace(formula) && separated(formula);
  if (!parts) return undefined;
  const meansOf = (part: Tensor): ReturnType<Source["means"]> => new Source(grid, part).means(TOLERATED[kind]);
  const found = [...parts.values()].map((part) => (variesInSpace(part) ? meansOf(part) : undefined));
  // A parameter may make a formula narrow later. A force stays a formula all the same, since its means are not balanced.
  const mayNarrow = (part: Tensor): boolean =>
    kind !== "force" && variesInSpace(part) && part.components.some(hasParameter);
  if (found.includes("unknown") || !(found.some(Boolean) || [...parts.values()].some(mayNarrow))) return undefined;
  const steady = (part: Tensor, first: (typeof found)[number]): Tensor => {
    if (!first && !mayNarrow(part)) return part;
    const means = (now: Tensor): CellData => {
      const data = keyOf(now) === keyOf(part) ? first : meansOf(now);
      return typeof data === "object" ? data : CellData.sample(grid, now);
    };
    const origin = reader.originOf(sum(part.components)) ?? { label: "a source" };
    return atoms.of({ kind: "means", rank: part.rank, formula: part, means }, origin);
  };
  return tensors.sum([...parts].map(([factor, part], n) => tensors.scale(steady(part, found[n]), factor)));
}

/** An equation's value, with each narrow source and each narrow factor of a reaction replaced by its means. */
export function withResolvedSources(reader: Reader, value: Tensor, kind: SourceKind): Tensor {
  const resolved = new Map<string, Tensor | undefined>();
  const resolve = (formula: Tensor): Tensor | undefined => {
    if (!resolved.has(keyOf(formula))) resolved.set(keyOf(formula), byMeans(reader, formula, kind));
    return resolved.get(keyOf(formula));
  };
  const ofReaction = (monomial: Monomial): Expr => {
    const [means] =
      (hasOperator(tensors.vector(monomial.factors)) || !hasFeatures([monomial.coefficient])
        ? undefined
        : resolve(tensors.of(monomial.coefficient))
      )?.components ?? [];
    return valueOfMonomial({ ...monomial, coefficient: means ?? monomial.coefficient });
  };
  const parts = [...grouped(value, inSymbols, ({ factors }) => factors.length > 0)].map(([readsAtoms, group]) =>
    readsAtoms
      ? tensors.map(value, (_, c) => sum(group.monomials[c].map(ofReaction)))
      : (resolve(group.value) ?? group.value),
  );
  return [...resolved.values()].some(Boolean) ? tensors.sum(parts) : value;
}
