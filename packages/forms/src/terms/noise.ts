// White noise in space and time.

import { FluxfoldError } from "@fluxfold/errors";
import { CellData, type Grid } from "@fluxfold/mesh";
import { Field } from "./field.js";
import { randomNumbers } from "./random.js";
import type { Term } from "./term.js";

/** Its values are drawn anew for each step of a run. Outside one they are zero. */
export class Noise extends Field<0> {
  private readonly tilts: Noise[] = [];

  constructor(
    grid: Grid,
    readonly seed: number,
    /** Which of the independent noises of that seed it is. */
    private readonly stream = 0,
  ) {
    super(new CellData(grid, 0), `noise(${seed})`, { own: "outflow", path: [], names: new Map() });
  }

  /** A further noise, which is added in each cell's upper half along an axis and taken off in its lower half. */
  tiltAlong(axis: number): Noise {
    this.tilts[axis] ??= new Noise(this.grid, this.seed, axis + 1);
    return this.tilts[axis];
  }

  /** Gaussian values of variance 1/(volume dt), by Box and Muller's method. They follow from the seed, the step and the cell. */
  draw(step: number, dt: number, volumes: Float64Array, values: Float64Array): void {
    const first = this.data.firstCell;
    const [size, angle] = [0, 1].map((part) =>
      randomNumbers({ seed: this.seed + 2 ** 32 * (2 * step + part + 1) }, step + this.stream * 2 ** 28),
    );
    for (let cell = 0; cell < values.length; cell++) {
      const variance = 1 / (volumes[cell] * dt);
      values[cell] =
        Math.sqrt(-2 * variance * Math.log(1 - size(first + cell))) * Math.cos(2 * Math.PI * angle(first + cell));
    }
  }
}

const noises = new WeakMap<Grid, Map<number, Noise>>();

/** Gaussian white noise for a rate. The same seed is the same noise, and different ones are independent. */
export function noise(grid: Grid, seed: number): Term<0> {
  if (!Number.isSafeInteger(seed) || seed < 0)
    throw new FluxfoldError(`noise takes a whole number as its seed, not ${seed}`);
  const known = noises.get(grid) ?? new Map<number, Noise>();
  if (!known.has(seed)) known.set(seed, new Noise(grid, seed));
  noises.set(grid, known);
  return known.get(seed) as Noise;
}
