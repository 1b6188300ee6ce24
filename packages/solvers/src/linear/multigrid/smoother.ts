// Damps the errors that the next level of multigrid cannot see.

import type { Kernel, Offset, Store } from "@fluxfold/kernels";
import type { Plan, Runner, Step } from "@fluxfold/operators";
import { add, div, type Expr, max, mul, ONE, sub, sum } from "@fluxfold/symbolic";
import type { Level } from "./level.js";
import { LineSolver } from "./line-solver.js";

/**
 * The weights of two Jacobi sweeps that together are Chebyshev's polynomial for the eigenvalues from 1.2/n to 2. Most rough
 * errors lie there, when n directions are left to the sweeps.
 */
function weightsOf(directions: number): number[] {
  const least = 1.2 / directions;
  return [1, -1].map((sign) => 1 / (1 + least / 2 + sign * Math.SQRT1_2 * (1 - least / 2)));
}

export interface Smoother {
  readonly kernels: readonly Kernel[];
  /** Takes the level's equations as they now are. It may overwrite their diagonal. */
  finish(): void;
  /** The first half of a cycle, from zero. It leaves the residual in the level's `work`. */
  descend(): void;
  /** The second half, whose result is in the level's `x`. */
  ascend(): void;
}

const step = (slot: number, steps: number): Offset => [
  slot === 0 ? steps : 0,
  slot === 1 ? steps : 0,
  slot === 2 ? steps : 0,
];

/** The sum, over a cell's faces across some directions, of K times a value beyond. */
function overFaces(level: Level, slots: readonly number[], beyond: (offset: Offset) => Expr): Expr {
  return sum(
    slots.flatMap((slot) => {
      const K = level.conductances.get(slot) as Store;
      return [mul(K.at(), beyond(step(slot, -1))), mul(K.at(0, step(slot, 1)), beyond(step(slot, 1)))];
    }),
  );
}

/** The right side, with what the neighbours along some directions bring. */
function pull(level: Level, from: Store, slots = level.slots): Expr {
  const brought = overFaces(level, slots, (offset) => from.at(0, offset));
  return add(level.right.at(), brought);
}

const assign = (level: Level, target: Store, value: Expr): Step => ({
  region: { boxes: level.storage.boxesOf() },
  outputs: [{ target: target.at(), value }],
});

const planOf = (steps: Step[]): Plan => ({
  steps,
  kernels: steps.filter((part) => "outputs" in part),
  reads: new Set(),
  usesTime: false,
});

function smootherOf(runner: Runner, steps: Record<"finish" | "descend" | "ascend", Step[]>): Smoother {
  const [finish, descend, ascend] = [steps.finish, steps.descend, steps.ascend].map(planOf);
  return {
    kernels: [finish, descend, ascend].flatMap(({ kernels }) => kernels),
    finish: () => runner.run(finish),
    descend: () => runner.run(descend),
    ascend: () => runner.run(ascend),
  };
}

/** Jacobi's method: x += weight (pull / D - x), with D the whole diagonal. */
export function pointSmoother(runner: Runner, level: Level): Smoother {
  const { diagonal: inverse, right, x, work, halo } = level;
  const relaxed = (from: Store, weight: number): Expr =>
    add(from.at(), mul(weight, sub(mul(inverse.at(), pull(level, from)), from.at())));
  const relax = (weight: number, from: Store): Step[] => [
    { halo, store: from },
    assign(level, from === x ? work : x, relaxed(from, weight)),
  ];
  const weights = weightsOf(level.slots.length);
  const total = add(
    level.diagonal.at(),
    overFaces(level, level.slots, () => ONE),
  );
  return smootherOf(runner, {
    finish: [assign(level, inverse, div(1, max(total, 1e-300)))],
    descend: [
      assign(level, work, mul(weights[0], mul(inverse.at(), right.at()))),
      ...relax(weights[1], work),
      { halo, store: x },
      assign(level, work, sub(pull(level, x), div(x.at(), inverse.at()))),
    ],
    ascend: [...relax(weights[1], x), ...relax(weights[0], work)],
  });
}

/**
 * The same for whole lines of cells along one direction, however well that conducts: x += weight (L^-1 pull - x), where L holds
 * the equations within the lines, and the pull comes from the other directions.
 */
export function lineSmoother(runner: Runner, level: Level, along: number): Smoother {
  const { diagonal, right, x, work, halo } = level;
  const across = level.slots.filter((slot) => slot !== along);
  const lines = new LineSolver(runner.machine, level, along);
  const solve: Step = { store: work, fill: (values) => lines.solve(values) };
  const relax = (weight: number): Step[] => [
    { halo, store: x },
    assign(level, work, pull(level, x, across)),
    solve,
    assign(level, x, add(x.at(), mul(weight, sub(work.at(), x.at())))),
  ];
  const weights = weightsOf(across.length);
  const leaks = add(
    diagonal.at(),
    overFaces(level, across, () => ONE),
  );
  const inflow = overFaces(level, level.slots, (offset) => sub(x.at(0, offset), x.at()));
  return smootherOf(runner, {
    finish: [assign(level, work, leaks), { store: work, fill: (values) => lines.factorise(values) }],
    descend: [
      assign(level, work, right.at()),
      solve,
      assign(level, x, mul(weights[0], work.at())),
      ...relax(weights[1]),
      { halo, store: x },
      assign(level, work, sub(add(right.at(), inflow), mul(diagonal.at(), x.at()))),
    ],
    ascend: [...relax(weights[1]), ...relax(weights[0])],
  });
}
