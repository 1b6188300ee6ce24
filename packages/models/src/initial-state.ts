// What the initial values of a law say: whether they are allowed, and how the law must be run.

import { FluxfoldError, UnsupportedCombination } from "@fluxfold/errors";
import { Field, known, norm, type Term } from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import { CellData, type Grid } from "@fluxfold/mesh";
import type { Evaluator } from "@fluxfold/solvers";
import { ONE } from "@fluxfold/symbolic";
import type { Model, Variables } from "./model.js";
import type { Physics } from "./physics.js";

/** A film is this fraction of the greatest depth. */
const FILM = 1e-8;
/** Above this Mach number, the heat is lost in the errors of the kinetic energy. */
export const COLD_MACH_NUMBER = 10;

export function checkPositive(model: Model, state: Variables, evaluator: Evaluator): void {
  for (const name of model.positive ?? []) {
    const term = state[name];
    const data = term instanceof Field ? term.data : evaluator.evaluate(term);
    const [values] = data.components;
    const mayVanish = name === model.dry;
    const place = data.findAnywhere((cell) => !(mayVanish ? values[cell] >= 0 : values[cell] > 0));
    const rule = mayVanish
      ? "must not be negative, but its initial value is"
      : "must be positive, but its initial value is not";
    if (place) throw new FluxfoldError(`${name} ${rule} at ${place}`, { path: term.path });
    const shore = mayVanish && data.grid.order > 2 && data.findAnywhere((cell) => values[cell] === 0);
    if (shore) {
      const cause = `order ${data.grid.order} cannot be kept at a shore, and ${name} is zero at ${shore}`;
      throw new UnsupportedCombination("order-shore", `${cause}; use order 2`, { path: term.path });
    }
  }
}

/** The depth below which a layer does not flow. Where all is dry at first, a thousandth of the grid's size stands in. */
export function filmOf(depth: Field): number {
  const { grid, data } = depth;
  const [volume] = CellData.sample(grid, tensors.of(ONE)).totals([tensors.of(ONE)]);
  return FILM * (data.largest() || 1e-3 * volume ** (1 / grid.chart.dimension));
}

/** The speed of sound and that of the flow. */
export function speedsOf(physics: Physics, state: Variables, grid: Grid): { sound: Term; flow: Term } {
  const { momentum = "", carrier = "" } = physics.model;
  const unit = known<1>(tensors.part(tensors.identity(grid.chart.dimension), 0), "a direction", grid);
  const { slowest, fastest } = physics.atFace(state, unit, {});
  return { sound: fastest.minus(slowest).times(0.5), flow: norm(state[momentum]).over(state[carrier]) };
}

export function isCold(physics: Physics, state: Variables, grid: Grid, evaluator: Evaluator): boolean {
  const { sound, flow } = speedsOf(physics, state, grid);
  return evaluator.inspect(flow.over(sound)).range()[1] > COLD_MACH_NUMBER;
}

export function acousticMomentumOf(physics: Physics, state: Variables, grid: Grid, evaluator: Evaluator): number {
  const { momentum, carrier } = physics.model;
  if (!momentum || !carrier) return 0;
  return evaluator.inspect(speedsOf(physics, state, grid).sound.times(state[carrier])).size();
}

const MOST_SEARCHED = 12;

/** The sets of passive scalars that add up to 1 in every cell: all of them, or some that do without the others. */
export function fractionsAmong(fields: readonly Field[]): Field[][] {
  const addsUp = (set: readonly Field[]): boolean => {
    const total = (cell: number): number => set.reduce((sum, field) => sum + field.components[0][cell], 0);
    return set.length > 1 && !set[0].data.findAnywhere((cell) => Math.abs(total(cell) - 1) > 1e-9);
  };
  const scalars = fields.filter(({ rank }) => rank === 0);
  const present = scalars.filter(({ data }) => data.largest() > 0);
  const subsets =
    present.length > MOST_SEARCHED
      ? [present]
      : present.reduce<Field[][]>((sets, field) => sets.flatMap((set) => [set, [...set, field]]), [[]]);
  const found: Field[][] = [];
  for (const set of subsets.toSorted((a, b) => a.length - b.length))
    if (!set.some((field) => found.flat().includes(field)) && addsUp(set)) found.push(set);
  // A fraction that is absent at first may flow in, or be made by a reaction.
  return scalars.length > present.length && addsUp(scalars) ? [...found, scalars] : found;
}
