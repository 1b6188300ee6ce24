import { definePlugin, type Plugin } from "@fluxfold/plugin";
import { defineStepper, type State, type System } from "./stepper.js";

/** Solves out = from + weight g(out, time), and leaves g in `rate`. */
function implicitStage(system: System, out: State, rate: State, from: State, time: number, weight: number): State {
  return system.combine(out, from, [[weight, system.implicitRate(rate, from, time, weight)]]);
}

const GAMMA = 1 - Math.SQRT1_2;
const DELTA = 1 - 1 / (2 * GAMMA);

export const implicitSteppers: Plugin = definePlugin({
  name: "fluxfold/implicit-steppers",
  provides: [
    defineStepper({
      name: "backward-euler",
      order: 1,
      stableRadius: Number.POSITIVE_INFINITY,
      implicit: "all",
      step: (system, from, time, dt) => implicitStage(system, system.spare(0), system.spare(1), from, time + dt, dt),
    }),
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
