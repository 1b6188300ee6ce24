// Follows a moving chart through a run: how long a step its cells allow, and whether it is about to collapse.

import { tensors } from "@fluxfold/geometry";
import { type Grid, type Motion, probePoints } from "@fluxfold/mesh";
import type { NumericFunction } from "@fluxfold/symbolic";
import { type Collapse, collapseError, collapseFinder } from "./collapse.js";

/** The points at which the cells' rate of strain is taken. */
const PROBES = 48;
/** The chart is surveyed so many steps ahead, with so many samples; and at least this fraction of the time that has passed. */
const STEPS_AHEAD = 512;
const SAMPLES_AHEAD = 16;
const LEAST_AHEAD = 0.05;
/** The steps shrink with the cells, and would never reach a collapse. So a run stops this fraction of its time before one. */
const CLOSE = 0.01;

export class ChartWatch {
  private readonly find: ReturnType<typeof collapseFinder>;
  private readonly strainRate: NumericFunction;
  private readonly probes: number[][];
  /** The times that have been surveyed last, and what was found. */
  private surveyed?: { readonly from: number; readonly to: number; readonly collapse?: Collapse };

  constructor(
    private readonly grid: Grid,
    motion: Motion,
    /** The latest time of the run. */
    private readonly end: number,
  ) {
    const { chart, axes } = grid;
    this.find = collapseFinder(grid);
    this.strainRate = chart.compile([tensors.norm(motion.gradient)]);
    this.probes = probePoints(
      chart,
      axes.map(({ range }) => range),
      PROBES,
    );
  }

  /** The longest step, up to `longest`, in which no cell is strained or turned by more than `phase`. */
  longest(time: number, longest: number, phase: number): number {
    const allowedAt = (own: number): number =>
      phase / this.probes.reduce((most, point) => Math.max(most, this.strainRate(point.with(-1, own))[0] || 0), 0);
    const dt = Math.min(longest, allowedAt(time));
    return dt === Number.POSITIVE_INFINITY ? dt : Math.min(dt, Math.max(dt / 2, allowedAt(time + dt)));
  }

  /** Stops the run if a step would take it to a collapse, or all but there. */
  check(time: number, dt: number): void {
    const { grid, end } = this;
    const start = grid.chart.time;
    if (!(this.surveyed && time >= this.surveyed.from && time + dt <= this.surveyed.to)) {
      const to = Math.min(time + Math.max(STEPS_AHEAD * dt, LEAST_AHEAD * (time - start)), Math.max(end, time + dt));
      this.surveyed = { from: time, to, collapse: this.find(time, to, SAMPLES_AHEAD) };
    }
    const { collapse } = this.surveyed;
    if (collapse && time + dt >= collapse.time - CLOSE * (collapse.time - start))
      throw collapseError(grid, collapse, true);
  }
}
