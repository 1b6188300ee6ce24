import { abs, call, max, min, type Term, where } from "@fluxfold/forms";
import type { Edition } from "@fluxfold/operators";
import type { FaceState, RiemannSolver, Variables } from "./model.js";

export function eachField(fields: Variables, value: (name: string) => Term): Variables {
  return Object.fromEntries(Object.keys(fields).map((name) => [name, value(name)]));
}

export const largestSpeed = ({ slowest, fastest }: Pick<FaceState, "slowest" | "fastest">): Term<0> =>
  max(abs(slowest), abs(fastest));

/** The mean flux, with as much diffusion as the fastest wave needs. */
export const rusanov: RiemannSolver = (left, right) => {
  const speed = max(largestSpeed(left), largestSpeed(right));
  return eachField(left.flux, (name) =>
    left.flux[name].plus(right.flux[name]).minus(right.values[name].minus(left.values[name]).times(speed)).times(0.5),
  );
};

/** Harten, Lax and van Leer: one mean state between the slowest and the fastest wave. */
export const hll: RiemannSolver = (left, right) => {
  const slowest = min(left.slowest, right.slowest, 0);
  const fastest = max(left.fastest, right.fastest, 0);
  const spread = fastest.minus(slowest);
  const weight = where(call(">", spread, 0), slowest.over(spread), 0);
  return eachField(left.flux, (name) => {
    const jump = right.values[name].minus(left.values[name]).times(fastest);
    return left.flux[name].plus(left.flux[name].minus(right.flux[name]).plus(jump).times(weight));
  });
};

const predecessors = new WeakMap<RiemannSolver, RiemannSolver>();

/** A model's default solver, which has taken the place of the one that runs of the first edition go on with. */
export function succeeding(predecessor: RiemannSolver, solver: RiemannSolver): RiemannSolver {
  predecessors.set(solver, predecessor);
  return solver;
}

export const inEdition = (edition: Edition, usual: RiemannSolver): RiemannSolver =>
  (edition === 1 && predecessors.get(usual)) || usual;
