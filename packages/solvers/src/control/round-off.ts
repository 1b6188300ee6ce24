// A field whose rate is a difference of equal terms holds only round-off, and no step makes its relative error small.

import { randomNumbers } from "@fluxfold/forms";
import { CellData } from "@fluxfold/mesh";
import type { Discretisation } from "../discretisation.js";
import type { State, Stepper } from "../steppers/stepper.js";
import type { CompiledSystem } from "../stepping/system.js";
import { stateOf } from "./estimates.js";
import type { Reading } from "./tolerances.js";

/** The fraction of a value that some hundreds of roundings leave uncertain. */
const ROUND_OFF = 1e-13;
const MAGNIFIED = 100;

/** Random values up to a size, in the shape of some others. They follow from the seed and the cells' numbers alone. */
export function randomLike({ grid, rank }: CellData, seed: number, size: number): CellData {
  const random = new CellData(grid, rank);
  for (const [c, values] of random.components.entries()) {
    const draw = randomNumbers({ seed, range: [-size, size] }, c);
    values.set(values.map((_, cell) => draw(random.firstCell + cell)));
  }
  return random;
}

/** The current state plus a multiple of some changes, in a state that no stepper works in. */
export function perturb(
  { runner }: Discretisation,
  system: CompiledSystem,
  changes: readonly CellData[],
  factor: number,
): State {
  const state = system.aside;
  for (const [f, { components }] of system.read(system.current).entries()) {
    const changed = components.map((values, c) =>
      values.map((value, cell) => value + factor * changes[f].components[c][cell]),
    );
    runner.write(state.stores[f], changed);
  }
  return state;
}

/**
 * Takes a stable step again, from values with random rounding errors. The difference is what round-off can do, and is allowed
 * from then on where it explains a `refused` error. One that does not grow with those errors comes from a switch instead.
 */
export function measureRoundOff(
  discretisation: Discretisation,
  system: CompiledSystem,
  take: Stepper["step"],
  time: number,
  dt: number,
  refused: readonly Reading[],
): void {
  const solves = system.readsSolved || system.dynamics.implicit.length > 0;
  const uncertainty = Math.max(ROUND_OFF, solves ? discretisation.tolerance : 0);
  const errors = system.read(system.current).map((data, f) => {
    const random = randomLike(data, f, 1);
    for (const [c, values] of random.components.entries())
      values.set(values.map((value, cell) => value * data.components[c][cell]));
    return random;
  });
  const usual = system.read(stateOf(take(system, system.current, time, dt)));
  const [small, large] = [uncertainty, MAGNIFIED * uncertainty].map((size) => {
    const rounded = stateOf(take(system, perturb(discretisation, system, errors, size), time, dt));
    return system.read(rounded).map((data, f) => data.minus(usual[f]).largest());
  });
  for (const [f, { error }] of refused.entries()) {
    const isSwitch = !(large[f] > Math.sqrt(MAGNIFIED) * small[f]);
    system.tolerances.roundOff[f] = error <= small[f] && !isSwitch ? small[f] : 0;
  }
}
