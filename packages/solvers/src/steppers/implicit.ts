import { definePlugin, type Plugin } from "@fluxfold/plugin";
import { defineStepper, type State, type Stepper, type System } from "./stepper.js";

/** Solves out = from + weight g(out, time), and leaves g in `rate`. */
function implicitStage(system: System, out: State, rate: State, from: State, time: number, weight: number): State {
  return system.combine(out, from, [[weight, system.implicitRate(rate, from, time, weight)]]);
}

const GAMMA = 1 - Math.SQRT1_2;
const DELTA = 1 - 1 / (2 * GAMMA);

/**
 * A Runge-Kutta method whose first stage is explicit, and whose others have the same weight on the diagonal. Each row holds
 * the weights before that one. The last stage is the result, and `other` holds the weights of the embedded formula.
 */
function esdirk(
  name: string,
  order: number,
  diagonal: number,
  rows: readonly (readonly number[])[],
  other: { order: number; isBounded?: boolean; weights: readonly number[] },
): Stepper {
  const weighted = (system: System, weights: readonly number[], dt: number): [number, State][] =>
    weights.flatMap((weight, n): [number, State][] => (weight === 0 ? [] : [[weight * dt, system.spare(n + 1)]]));
  return {
    name,
    order,
    stableRadius: Number.POSITIVE_INFINITY,
    implicit: "all",
    step(system, from, time, dt) {
      const state = system.spare(0);
      system.rate(system.spare(1), from, time);
      for (const row of rows) {
        const fraction = row.reduce((total, weight) => total + weight, diagonal);
        system.combine(state, from, weighted(system, row, dt));
        system.implicitRate(system.spare(row.length + 1), state, time + Math.min(fraction, 1) * dt, diagonal * dt);
      }
      return system.combine(state, state, [[diagonal * dt, system.spare(rows.length + 1)]]);
    },
    embedded: {
      order: Math.min(order, other.order),
      isBounded: other.isBounded,
      step: (system, from, dt) =>
        system.combine(system.spare(rows.length + 2), from, weighted(system, other.weights, dt)),
    },
  };
}

/** TR-BDF2 (Bank and others 1985), with the formula of third order by Hosea and Shampine (1996). */
const TR_BDF2 = esdirk("tr-bdf2", 2, GAMMA, [[GAMMA], [Math.SQRT2 / 4, Math.SQRT2 / 4]], {
  order: 3,
  weights: [(1 - Math.SQRT2 / 4) / 3, (1 + (3 * Math.SQRT2) / 4) / 3, GAMMA / 3],
});

/** The implicit half of ARK4(3)6L[2]SA (Kennedy and Carpenter 2003). */
const ESDIRK4 = esdirk(
  "esdirk4",
  4,
  1 / 4,
  [
    [1 / 4],
    [8611 / 62500, -1743 / 31250],
    [5012029 / 34652500, -654441 / 2922500, 174375 / 388108],
    [15267082809 / 155376265600, -71443401 / 120774400, 730878875 / 902184768, 2285395 / 8070912],
    [82889 / 524892, 0, 15625 / 83664, 69875 / 102672, -2260 / 8211],
  ],
  {
    order: 3,
    isBounded: true,
    weights: [
      4586570599 / 29645900160,
      0,
      178811875 / 945068544,
      814220225 / 1159782912,
      -3700637 / 11593932,
      61727 / 225920,
    ],
  },
);

export const implicitSteppers: Plugin = definePlugin({
  name: "fluxfold/implicit-steppers",
  provides: [
    defineStepper({
      name: "backward-euler",
      order: 1,
      stableRadius: Number.POSITIVE_INFINITY,
      implicit: "all",
      step: (system, from, time, dt) => implicitStage(system, system.spare(0), system.spare(1), from, time + dt, dt),
      embedded: { order: 1 },
    }),
    defineStepper(TR_BDF2),
    defineStepper(ESDIRK4),
    defineStepper({
      name: "crank-nicolson",
      order: 2,
      stableRadius: Number.POSITIVE_INFINITY,
      implicit: "all",
      step(system, from, time, dt) {
        const state = system.spare(0);
        const rate = system.spare(1);
        system.combine(state, from, [[dt / 2, system.rate(rate, from, time)]]);
        return implicitStage(system, state, rate, state, time + dt, dt / 2);
      },
      // Alexander's L-stable method of two stages, which is of second order too.
      dampedStep(system, from, time, dt) {
        const state = system.spare(0);
        const rate = system.spare(1);
        system.implicitRate(rate, from, time + GAMMA * dt, GAMMA * dt);
        system.combine(state, from, [[(1 - GAMMA) * dt, rate]]);
        return implicitStage(system, state, rate, state, time + dt, GAMMA * dt);
      },
    }),
    defineStepper({
      name: "imex",
      order: 2,
      stableRadius: 1,
      implicit: "linear",
      embedded: { order: 2 },
      // The L-stable scheme (2, 2, 2) of Ascher, Ruuth and Spiteri (1997).
      step(system, from, time, dt) {
        const [state, first, second, stiff] = [0, 1, 2, 3].map((n) => system.spare(n));
        system.combine(state, from, [[GAMMA * dt, system.rate(first, from, time, "explicit")]]);
        implicitStage(system, state, stiff, state, time + GAMMA * dt, GAMMA * dt);
        system.rate(second, state, time + GAMMA * dt, "explicit");
        system.combine(state, from, [
          [DELTA * dt, first],
          [(1 - DELTA) * dt, second],
          [(1 - GAMMA) * dt, stiff],
        ]);
        return implicitStage(system, state, stiff, state, time + dt, GAMMA * dt);
      },
    }),
  ],
});
