import { type Atom, atomsIn, isFlux, velocityParts } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { type Expr, mul, quotient, select, sum, ZERO } from "@fluxfold/symbolic";
import { lifetimeOfValue } from "../discrete/lasting.js";
import { inArray } from "../discrete/stored.js";
import type { Context } from "./context.js";
import type { FaceEvaluator } from "./faces.js";

/** The flux of a field's own equation through the faces across an axis. */
export function ownFlux(context: Context, { divergence }: Atom<"fluxGradient">, axis: number): Expr {
  return sum(
    atomsIn(divergence)
      .filter(isFlux)
      .map((atom) => (context.fluxes(atom).faces.get(axis) as Tensor).components[0]),
  );
}

/** An insulator has no flux to tell its gradient, so there it is the plain one. */
function flowOfGradient(context: Context, atom: Atom<"fluxGradient">, axis: number): Expr {
  const [k] = context.atFaces(atom.conductivity, axis).components;
  const [plain] = tensors.dot(context.atFaces(atom.symbols, axis), context.geometry.vectorArea(axis).vector).components;
  return select(k, quotient(ownFlux(context, atom, axis), k), plain);
}

/** The flow that a velocity comes with. That of the chart's own is the volume that the face sweeps. */
function ownFlow(context: Context, atom: Atom<"supplied" | "fluxGradient" | "motion">, axis: number): Expr {
  if (atom.kind === "fluxGradient") return flowOfGradient(context, atom, axis);
  return (atom.kind === "motion" ? context.geometry.moving?.swept(axis) : atom.flow?.(axis)) ?? ZERO;
}

const changingFlows = new WeakMap<Context, Map<string, Expr>>();

/** A flow that changes with time is held in an array, which serves every kernel and stage at one time. */
function flowOfFormula(context: Context, formula: Tensor, axis: number): Expr {
  const flow = context.sampler.flow(formula, axis);
  if (lifetimeOfValue(tensors.of(flow)) !== "time") return flow;
  // A blend of two solenoidal flows is one too, and costs a quarter as much.
  const { moving } = context.geometry;
  if (moving?.motion.isSteadyInSpace(formula)) return moving.held.linearly([flow], axis)[0];
  const known = changingFlows.get(context) ?? new Map<string, Expr>();
  changingFlows.set(context, known);
  const key = `${flow.id} ${axis}`;
  const stored = known.get(key) ?? inArray(context, tensors.of(flow), axis).components[0];
  known.set(key, stored);
  return stored;
}

/**
 * The volume that crosses each face in unit time. The parts of a velocity that are formulas are integrated over the face,
 * so that a solenoidal one stays so, also under a factor.
 */
export function flowOf(
  context: Context,
  velocity: Tensor,
  axis: number,
  evaluate: FaceEvaluator = (value, normalOnly) => context.atFaces(value, axis, normalOnly),
): Expr {
  const { formulas, supplied, rest } = velocityParts(velocity);
  const scaled = (factor: Expr, flow: Expr): Expr => mul(evaluate(tensors.of(factor)).components[0], flow);
  return sum([
    ...formulas.map(({ factor, formula }) => scaled(factor, flowOfFormula(context, formula, axis))),
    ...supplied.map(({ factor, atom }) => scaled(factor, ownFlow(context, atom, axis))),
    tensors.isZero(rest)
      ? ZERO
      : tensors.dot(evaluate(rest, true), context.geometry.vectorArea(axis).vector).components[0],
  ]);
}
