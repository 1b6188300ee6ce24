// Watches for a field that grows at the scale of the grid, as under backward diffusion.

import { type Diagnostic, short, warning } from "@fluxfold/errors";
import type { Plan } from "@fluxfold/operators";
import { add, mul, select, sub, sum } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import { SummingSweep } from "../stepping/sweeps.js";
import type { CompiledSystem } from "../stepping/system.js";
import type { Monitor } from "./monitors.js";
import { findZigzag } from "./zigzag.js";

/** Growth by this factor counts. */
const GROWTH = 30;
const MOST_SAMPLES = 48;

interface Sample {
  readonly time: number;
  /** For each field, the logarithm of the root of the sum of its squared second differences. */
  readonly roughness: readonly number[];
}

/**
 * Growth counts if it is exponential, faster than the reactions allow, and in a zigzag. A shock steepens only so far,
 * rough data do not grow, noise grows as a power of the time, and a pattern has the rate of its reactions.
 */
export class GrowthGuard implements Monitor {
  isAlert = false;
  private readonly sweep: SummingSweep;
  private samples: Sample[] = [];

  private hasWarned = false;

  constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    /** The bound on the rate of the terms without operators, at a time. */
    private readonly localRate: (time: number) => number,
  ) {
    const { lowering, grid } = discretisation;
    const { geometry } = lowering;
    const roughness = system.dynamics.balances.map(({ field }) =>
      sum(
        grid.resolved.map((axis) => {
          const isInner = geometry.awayFromEnds(axis);
          const bends = lowering
            .atCells(field)
            .components.map((u) => sub(add(geometry.shift(u, axis, -1), geometry.shift(u, axis, 1)), add(u, u)));
          return select(isInner, sum(bends.map((bend) => mul(bend, bend))), 0);
        }),
      ),
    );
    this.sweep = new SummingSweep(lowering, [], [], roughness, system.stores);
  }

  get plans(): Plan[] {
    return [this.sweep.plan];
  }

  forget(): void {
    this.samples = [];
    this.isAlert = false;
    this.hasWarned = false;
  }

  start(time: number): void {
    this.check(time);
  }

  /** The rate at which a field's roughness has kept growing over the last checks, if it has grown enough. */
  private sustainedRate(f: number): number {
    const { samples } = this;
    const rateFrom = (from: Sample, to: Sample): number =>
      (to.roughness[f] - from.roughness[f]) / (to.time - from.time);
    const last = samples[samples.length - 1];
    const n = samples.findLastIndex(
      ({ roughness }, k) => k < samples.length - 3 && last.roughness[f] - roughness[f] > Math.log(GROWTH),
    );
    // A standing wave rises as fast after each zero, but only to where it has been.
    if (n < 0 || samples.slice(0, n).some(({ roughness }) => roughness[f] > last.roughness[f])) return 0;
    const rate = rateFrom(samples[n], last);
    const half = samples[(n + samples.length - 1) >> 1];
    // A power of the time slows down, and a sudden rough source comes all at once.
    const isSustained = rateFrom(samples[n], half) > 0.6 * rate && rateFrom(half, last) > 0.9 * rate;
    return isSustained ? rate : 0;
  }

  /** Names a field that is a zigzag in the current state. */
  describe(f: number, time: number): string | undefined {
    const { system, discretisation } = this;
    const { chart, axes } = discretisation.grid;
    const zigzag = findZigzag(system.read(system.current)[f], 4, 0.01);
    if (!zigzag) return undefined;
    const place = chart.describePoint(discretisation.grid.centre(zigzag.cell));
    const { name } = system.dynamics.balances[f].field;
    return `${name} grows at the grid scale, in a zigzag along ${axes[zigzag.axis].name} near ${place}, at t = ${short(time)}`;
  }

  /** It warns the first time that there is cause to. */
  check(time: number): Diagnostic[] {
    this.isAlert = false;
    if (this.hasWarned) return [];
    this.discretisation.load();
    const roughness = Array.from(
      this.sweep.run(this.discretisation.runner, time),
      (total) => Math.log(Math.min(total, Number.MAX_VALUE)) / 2,
    );
    const before = this.samples.at(-1)?.roughness ?? roughness;
    this.isAlert = roughness.some((value, f) => value - before[f] > Math.log(GROWTH) && Number.isFinite(before[f]));

    this.samples.push({ time, roughness });
    if (this.samples.length > MOST_SAMPLES) this.samples = this.samples.filter((_, k) => k % 2 === 0);
    for (const f of roughness.keys()) {
      const rate = this.sustainedRate(f);
      const found = rate > 0 && rate > 1.2 * this.localRate(time) && this.describe(f, time);
      this.hasWarned = Boolean(found);
      if (found)
        return [
          warning(
            "grid-scale-growth",
            `${found}; the equation may be ill-posed, as diffusion with the wrong sign is, or its conditions or its step unstable`,
          ),
        ];
    }
    return [];
  }
}
