// Which way a carried term runs. Its stencil is stable in a rate -k transport(f, v) with k > 0. Under any other factor it is
// rewritten to that form, since k transport(f, v) = -k transport(f, -v).
import { TIME, tensors } from "@fluxfold/geometry";
import { CellData } from "@fluxfold/mesh";
import { isConstant, leavesOf, numericValue } from "@fluxfold/symbolic";
import { call, where } from "./algebra.js";
import { analytic } from "./calculus.js";
import { factorOf } from "./closing.js";
import { fluxParts } from "./flux-parts.js";
import { hasOperator, holdersIn, isUniform, nameOf, partsOf, withArgs } from "./structure.js";
import { lift, type Term, tensorOf } from "./term.js";

const isCarried = (term: Term): boolean => ["transport", "advect"].includes(nameOf(term));

/** The sign of a factor, if it is a formula that has the same one in every cell and at all times. */
function signOf(factor: Term, term: Term): number | undefined {
  if (factor.fields.size > 0 || !term.grid) return undefined;
  const tensor = tensorOf(analytic(factor));
  const [value] = tensor.components;
  if (isConstant(value)) return value.value > 0 ? 1 : -1;
  if (leavesOf([value]).includes(TIME)) return undefined;
  const [least, most] = CellData.sample(term.grid, tensor).range();
  return most <= 0 ? -1 : least >= 0 ? 1 : undefined;
}

/** For a tensor that is a uniform multiple of another, that other's number among its arguments. */
function scaledArgument(f: Term): number | undefined {
  const name = nameOf(f);
  if (f.rank === 0 || !["negate", "*", "/"].includes(name)) return undefined;
  const index = f.args.findIndex(({ rank }) => rank > 0);
  return f.args.every((arg, i) => i === index || isUniform(arg)) ? index : undefined;
}

function turned(term: Term, factor: Term): Term {
  const [f, velocity] = term.args;
  // A scalar's waves have their speed from its flux. A tensor's are taken to follow the velocity, so its sign is moved out.
  const index = scaledArgument(f);
  if (index !== undefined) {
    const inner = turned(withArgs(term, [f.args[index], velocity]), factorOf(f, index, factor));
    return withArgs(f, f.args.with(index, inner));
  }
  const { label, path } = velocity;
  const along = (sign: Term): Term => withArgs(term, [f, velocity.times(sign).with({ label, path })]).times(sign);
  const sign = signOf(factor, term);
  if (sign !== undefined) return sign < 0 ? term : along(lift(-1));
  const isPositive = call(">", factor, 0);
  return isUniform(factor) ? along(where(isPositive, -1, 1)) : where(isPositive, along(lift(-1)), term);
}

/** A rate, times `factor`, with each carried term upwinded as the whole rate needs. */
export function withUpwindSides(term: Term, factor: Term): Term {
  const { operation, args } = term;
  if (isCarried(term)) return turned(term, factor);
  if (operation.kind !== "algebra" || !hasOperator(term) || !partsOf(term).some(isCarried)) return term;
  // The best of several motions, as in optimal control, rises with each of them.
  const open = ["min", "max"].includes(operation.name) ? [...args.keys()] : operation.linearIn.flat();
  return withArgs(
    term,
    args.map((arg, i) => (open.includes(i) ? withUpwindSides(arg, factorOf(term, i, factor)) : arg)),
  );
}

/** A factor's sign in the middle of the grid, with 1 for each field. */
function typicalSign(factor: Term, owner: Term): number {
  const value = ({ operation, args, rank }: Term): ReturnType<typeof tensorOf> => {
    if (operation.kind === "known") return operation.tensor;
    if (operation.kind === "algebra") return operation.apply(...args.map(value));
    return tensors.map(tensors.zero(rank, owner.grid?.chart.dimension ?? 1), () => tensorOf(lift(1)).components[0]);
  };
  const { chart, probes } = owner.grid as NonNullable<Term["grid"]>;
  return Math.sign(
    numericValue((leaf) => probes[0][chart.parts.variables.indexOf(leaf)] ?? 0)(value(factor).components[0]),
  );
}

/**
 * The sign with which an equation to solve is the rate of a stable process: the one under which its field diffuses, or
 * else decays, or else is carried along the velocity as written.
 */
export function stableSign(owner: Term, equation: Term): number {
  const signs: number[][] = [[], [], []];
  const visit = (term: Term, factor: Term): void => {
    const { operation, args } = term;
    if (!holdersIn(term).includes(owner)) return;
    if (operation.kind === "algebra") {
      for (const i of operation.linearIn.flat()) visit(args[i], factorOf(term, i, factor));
    } else if (operation.kind === "div") {
      const own = fluxParts(args[0]).diffusions.filter(({ operand }) => holdersIn(operand).includes(owner));
      signs[0].push(...own.map((diffusion) => typicalSign(factor.times(diffusion.factor), owner)));
    } else if (term === owner || isCarried(term)) signs[term === owner ? 1 : 2].push(-typicalSign(factor, owner));
  };
  visit(equation, lift(1));
  return signs.flat().find((sign) => sign === 1 || sign === -1) ?? 1;
}
