// Watches for a field that grows at the scale of the grid, as under backward diffusion.
import { short } from "@fluxfold/errors";
import type { Plan } from "@fluxfold/operators";
import { add, mul, select, sub, sum } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import { findZigzag } from "../zigzag.js";
import { SummingSweep } from "./sweeps.js";
import type { CompiledSystem } from "./system.js";

/** A run is looked at this often, within limits on the steps between two looks. */
const LOOKS = 8;
const SHORTEST_INTERVAL = 4;
const LONGEST_INTERVAL = 200;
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
export class GrowthGuard {
  private readonly sweep: SummingSweep;
  private samples: Sample[] = [];
  private interval = LONGEST_INTERVAL;
  private due = 0;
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
          const isInner = geometry.alongAxis("inner", axis, "cells", (i, { cells }) => Number(i > 0 && i < cells - 1));
          const bends = lowering
            .atCells(field)
            .components.map((u) => sub(add(geometry.shift(u, axis, -1), geometry.shift(u, axis, 1)), add(u, u)));
          return select(isInner, sum(bends.map((bend) => mul(bend, bend))), 0);
        }),
      ),
    );
    this.sweep = new SummingSweep(lowering, [], [], roughness, system.stores);
  }

  get plan(): Plan {
    return this.sweep.plan;
  }

  forget(): void {
    this.samples = [];
    this.due = 0;
    this.hasWarned = false;
  }

  expect(steps: number): void {
    this.interval = Math.min(Math.max(Math.round(steps / LOOKS), SHORTEST_INTERVAL), LONGEST_INTERVAL);
  }

  /** The rate at which a field's roughness has kept growing over the last looks, if it has grown enough. */
  private sustainedRate(f: number): number {
    const { samples } = this;
    const rateFrom = (from: Sample, to: Sample): number =>
      (to.roughness[f] - from.roughness[f]) / (to.time - from.time);
    const last = samples[samples.length - 1];
    const n = samples.findLastIndex(
      ({ roughness }, k) => k < samples.length - 3 && last.roughness[f] - roughness[f] > Math.log(GROWTH),
    );
    if (n < 0) return 0;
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

  /**
   * Takes a look if one is due, and returns a warning the first time that there is cause for one. Growth from round-off
   * may surface only in the last of the steps that are `left`, so the looks crowd there.
   */
  watch(steps: number, time: number, left: number): string | undefined {
    if (this.hasWarned || (steps < this.due && left > 0)) return undefined;
    this.discretisation.load();
    const roughness = Array.from(
      this.sweep.run(this.discretisation.runner, time),
      (total) => Math.log(Math.min(total, Number.MAX_VALUE)) / 2,
    );
    const before = this.samples.at(-1)?.roughness ?? roughness;
    const isFast = roughness.some((value, f) => value - before[f] > Math.log(GROWTH) && Number.isFinite(before[f]));
    this.due = steps + Math.min(isFast ? Math.ceil(this.interval / 8) : this.interval, Math.max(left / 2, 2));
    this.samples.push({ time, roughness });
    if (this.samples.length > MOST_SAMPLES) this.samples = this.samples.filter((_, k) => k % 2 === 0);
    for (const f of roughness.keys()) {
      const rate = this.sustainedRate(f);
      const found = rate > 0 && rate > 1.2 * this.localRate(time) && this.describe(f, time);
      this.hasWarned = Boolean(found);
      if (found)
        return `${found}; the equation may be ill-posed, as diffusion with the wrong sign is, or its conditions or its step unstable`;
    }
    return undefined;
  }
}
