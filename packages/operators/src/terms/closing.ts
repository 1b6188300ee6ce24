// Whose fluxes the divergences in a term are. `no-flux` closes those of its own field's equation, and no other's.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { type Expr, numericValue, variable } from "@fluxfold/symbolic";
import { fluxParts, termsOf } from "./flux-parts.js";
import { randomNumbers } from "./random.js";
import { hasOperator, holdersIn, isHeld, nameOf } from "./structure.js";
import { type Closing, lift, scalarCall, type Term } from "./term.js";

type Flux = Closing["fluxes"][number];

const MOST_FLUXES = 4096;

/** The scalar factor of one argument of a pointwise operation, which itself stands under `factor`. */
export function factorOf(term: Term, index: number, factor: Term): Term {
  const name = nameOf(term);
  if (name === "negate" || (name === "-" && index === 1)) return factor.negated();
  if (name === "/") return factor.over(term.args[1]);
  if (name === "where") return factor.times(scalarCall(index === 1 ? "!=" : "==", [term.args[0], lift(0)]));
  const other = term.args[1 - index];
  return name === "*" && other.rank === 0 ? factor.times(other) : factor;
}

/** The outermost divergences and transports that a term is linear in, each with its scalar factor. */
export function outerFluxes(term: Term, factor: Term = lift(1), found: Flux[] = []): Flux[] {
  const { operation, args } = term;
  const name = nameOf(term);
  if (name === "div" || name === "transport") found.push({ factor, term });
  if (operation.kind !== "algebra" || !hasOperator(term) || found.length > MOST_FLUXES) return found;
  for (const index of operation.linearIn.flat()) outerFluxes(args[index], factorOf(term, index, factor), found);
  return found;
}

/** The field that a flux would most plainly belong to: one that all its parts carry or diffuse, or else that one does. */
export function likelyOwner(flux: Term): Term | undefined {
  const { operation, args, rank } = flux;
  const moved = (term: Term): Term[] => holdersIn(term).filter((holder) => holder.rank === rank);
  if (operation.kind === "transport") return moved(args[0])[0];
  const { values, diffusions } = fluxParts(args[0]);
  const parts = termsOf(fluxParts(args[0]));
  const candidates = [...diffusions.map(({ operand }) => operand), ...values.map(({ term }) => term)].flatMap(moved);
  const isEverywhere = (holder: Term): boolean =>
    parts.every((part) => part.fields.size === 0 || holdersIn(part).includes(holder));
  return candidates.find(isEverywhere) ?? candidates[0];
}

/**
 * Whether the face value on a closed side differs from the one with a normal derivative of zero: the owner diffuses,
 * and does so at a slant, beside another flux, or with an inflow. It cannot be found where the owner is diffused through a derivative.
 */
export function shapesFaceValue({ owner, fluxes }: Closing, hasInflow = false): boolean {
  const parts = fluxes.filter(({ term }) => nameOf(term) === "div").map(({ term }) => fluxParts(term.args[0]));
  const diffusions = parts.flatMap((part) => part.diffusions);
  const own = diffusions.filter(({ operand }) => holdersIn(operand).includes(owner));
  const isIndirect = (operand: Term): boolean =>
    operand !== owner && hasOperator(operand) && [...owner.fields].some((field) => operand.fields.has(field));
  if (own.length === 0 || diffusions.some(({ operand }) => isIndirect(operand))) return false;
  return (
    hasInflow ||
    parts.length < fluxes.length ||
    parts.some((part) => termsOf(part).length > part.diffusions.length) ||
    diffusions.some(({ operand, anisotropy }) => anisotropy || holdersIn(operand).some((holder) => holder !== owner))
  );
}

/** Whether two sets of fluxes add up to the same, but for a factor. They are compared at random values of the fields. */
export function isSameFlux(first: Closing, second: Closing): boolean {
  if (first.fluxes.length === 0 || second.fluxes.length === 0) return false;
  const dimension = first.owner.grid?.chart.dimension ?? 1;
  const symbols = new Map<unknown, Tensor>();
  const ofFields = new Set<Expr>();
  const symbol = (key: unknown, rank: number): Tensor => {
    if (!symbols.has(key))
      symbols.set(
        key,
        tensors.map(tensors.zero(rank, dimension), () => variable("value")),
      );
    for (const component of symbols.get(key)?.components ?? []) ofFields.add(component);
    return symbols.get(key) as Tensor;
  };
  const gradient = ({ rank, components }: Tensor): Tensor => symbol(components.map(({ id }) => id).join(), rank + 1);
  const values = new Map<Term, Tensor>();
  const compute = (term: Term): Tensor => {
    const { operation } = term;
    if (operation.kind === "known") return operation.tensor;
    if (isHeld(term) || operation.kind === "uniform") return symbol(term.label, term.rank);
    const args = term.args.map(value);
    if (operation.kind === "algebra") return operation.apply(...args);
    if (operation.kind === "grad") return gradient(args[0]);
    if (operation.kind === "div") return tensors.trace(gradient(args[0]));
    return operation.kind === "harmonic" ? args[0] : symbol(term, term.rank);
  };
  const value = (term: Term): Tensor => {
    if (!values.has(term)) values.set(term, compute(term));
    return values.get(term) as Tensor;
  };
  const totals = [first, second].map(({ fluxes }) =>
    tensors.sum(fluxes.map(({ factor, term }) => [factor, ...term.args].map(value).reduce(tensors.outer))),
  );
  const [a, b] = totals.map(({ components }) =>
    [1, 2, 3].flatMap((seed) => {
      const draw = (leaf: Expr): number =>
        randomNumbers({ seed: ofFields.has(leaf) ? seed : 0, range: [0.3, 0.9] })(leaf.id);
      return components.map(numericValue(draw));
    }),
  );
  const inner = (p: number[], q: number[]): number => p.reduce((sum, entry, i) => sum + entry * q[i], 0);
  return inner(a, b) ** 2 >= (1 - 1e-12) * inner(a, a) * inner(b, b);
}

/** The first flux that diffuses, or else the first, carries an equation's inflow. This is its factor in the rate. */
export function inflowFactorOf({ fluxes, sign }: Closing, term: Term): Term | undefined {
  const carrier = fluxes.find((flux) => flux.term.args[0].derivatives > 0) ?? fluxes[0];
  if (!sign || carrier?.term !== term) return undefined;
  const factors = fluxes.filter((flux) => flux.term === term).map(({ factor }) => factor);
  return factors.reduce((total, factor) => total.plus(factor)).times(sign);
}
