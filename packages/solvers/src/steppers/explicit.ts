import { definePlugin, type Plugin } from "@fluxfold/plugin";
import { defineStepper, type State, type System } from "./stepper.js";

/** Just inside both 2, up to which Euler steps keep bounds, and sqrt(3), up to which three stages damp a wave. */
const SAFE_RADIUS = 1.7;

/** The rates at the stages of a Runge-Kutta table. They take the spare states from 1 on. */
function stageRates(
  system: System,
  from: State,
  time: number,
  dt: number,
  table: readonly (readonly number[])[],
): State[] {
  const rates = [system.rate(system.spare(1), from, time)];
  for (const row of table) {
    const state = system.combine(system.spare(0), from, weighted(row, rates, dt));
    rates.push(system.rate(system.spare(rates.length + 1), state, time + dt * row.reduce((a, b) => a + b)));
  }
  return rates;
}

function weighted(weights: readonly number[], rates: readonly State[], dt: number): [number, State][] {
  return weights.flatMap((weight, i): [number, State][] => (weight === 0 ? [] : [[weight * dt, rates[i]]]));
}

const CLASSICAL = [1 / 6, 1 / 3, 1 / 3, 1 / 6];

/** Dormand and Prince (1980). The last row gives the fifth-order result. */
const DORMAND_PRINCE = [
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const FOURTH_ORDER = [5179 / 57600, 0, 7571 / 16695, 393 / 640, -92097 / 339200, 187 / 2100, 1 / 40];

export const explicitSteppers: Plugin = definePlugin({
  name: "fluxfold/explicit-steppers",
  provides: [
    defineStepper({
      name: "euler",
      order: 1,
      stableRadius: SAFE_RADIUS,
      needsDamping: true,
      keepsBounds: true,
      step: (system, from, time, dt) => system.advance(system.spare(0), from, time, dt),
    }),
    defineStepper({
      name: "ssp-rk2",
      order: 2,
      stableRadius: SAFE_RADIUS,
      keepsBounds: true,
      step: (system, from, time, dt) =>
        system.advance(system.spare(1), system.advance(system.spare(0), from, time, dt), time + dt, dt, [from, 1 / 2]),
    }),
    defineStepper({
      name: "ssp-rk3",
      order: 3,
      stableRadius: SAFE_RADIUS,
      keepsBounds: true,
      step(system, from, time, dt) {
        const first = system.advance(system.spare(0), from, time, dt);
        const second = system.advance(system.spare(1), first, time + dt, dt, [from, 1 / 4]);
        return system.advance(system.spare(0), second, time + dt / 2, dt, [from, 2 / 3]);
      },
    }),
    defineStepper({
      name: "ssp-rk43",
      order: 3,
      stableRadius: 2 * SAFE_RADIUS,
      keepsBounds: true,
      needsDamping: true,
      // Kraaijevanger (1991): four Euler steps of half the length.
      step(system, from, time, dt) {
        const half = dt / 2;
        const first = system.advance(system.spare(0), from, time, half);
        const second = system.advance(system.spare(1), first, time + half, half);
        const third = system.advance(system.spare(0), second, time + dt, half, [from, 1 / 3]);
        return system.advance(system.spare(1), third, time + half, half);
      },
    }),
    defineStepper({
      name: "rk4",
      order: 4,
      stableRadius: 2.4,
      weights: CLASSICAL,
      step(system, from, time, dt) {
        const rates = stageRates(system, from, time, dt, [[1 / 2], [0, 1 / 2], [0, 0, 1]]);
        return system.combine(system.spare(0), from, weighted(CLASSICAL, rates, dt));
      },
    }),
    defineStepper({
      name: "adaptive",
      order: 5,
      stableRadius: 3,
      step(system, from, time, dt) {
        const rates = stageRates(system, from, time, dt, DORMAND_PRINCE);
        const lower = system.combine(system.spare(2), from, weighted(FOURTH_ORDER, rates, dt));
        return { state: system.spare(0), error: system.distance(system.spare(0), lower) };
      },
    }),
    defineStepper({
      name: "leapfrog",
      order: 2,
      stableRadius: SAFE_RADIUS,
      partitioned: true,
      // Half a step of one group, a whole step of the other, and the second half: both are then known at the same time.
      step(system, from, time, dt) {
        const state = system.spare(0);
        const rate = system.spare(1);
        system.combine(state, from, [[dt / 2, system.rate(rate, from, time)]], 1);
        system.combine(state, state, [[dt, system.rate(rate, state, time + dt / 2)]], 0);
        return system.combine(state, state, [[dt / 2, system.rate(rate, state, time + dt)]], 1);
      },
    }),
  ],
});
