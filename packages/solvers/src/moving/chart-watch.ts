// Follows a moving chart through a run: how long a step its cells allow, and whether it is about to collapse.

import { short, warning } from "@fluxfold/errors";
import { tensors } from "@fluxfold/geometry";
import { type Grid, type Motion, probePoints } from "@fluxfold/mesh";
import type { Plan, Span } from "@fluxfold/operators";
import type { NumericFunction } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import { type Collapse, collapseError, collapseFinder } from "./collapse.js";
import { VolumeCheck } from "./volume-check.js";

/** The points at which the cells' rate of strain is taken. */
const PROBES = 48;
/** The chart is surveyed so many steps ahead, with so many samples; and at least this fraction of the time that has passed. */
const STEPS_AHEAD = 512;
const SAMPLES_AHEAD = 16;
const LEAST_AHEAD = 0.05;
/** The steps shrink with the cells, and would never reach a collapse. So a run stops this fraction of its time before one. */
const CLOSE = 0.01;
/** A uniform field may change by this fraction in a step before that is worth a warning. */
const TOLERATED_DEFECT = 1e-8;

export class ChartWatch {
  readonly plans: readonly Plan[];
  private readonly grid: Grid;
  private readonly volumes?: VolumeCheck;
  private hasWarned = false;
  private readonly find: ReturnType<typeof collapseFinder>;
  private readonly strainRate: NumericFunction;
  private readonly probes: number[][];
  /** The times that have been surveyed last, and what was found. */
  private surveyed?: { readonly from: number; readonly to: number; readonly collapse?: Collapse };

  constructor(
    private readonly discretisation: Discretisation,
    motion: Motion,
    /** The latest time of the run. */
    private readonly end: number,
  ) {
    const { grid, lowering } = discretisation;
    const { chart, axes } = grid;
    this.grid = grid;
    this.volumes = VolumeCheck.of(discretisation);
    this.plans = this.volumes ? [this.volumes.plan] : [];
    this.find = collapseFinder(grid, lowering.geometry.moving?.times ?? []);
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

  /** Stops the run if a step folds a cell, and warns if it breaks the geometric conservation law. The runner must be within it. */
  checkVolumes(span: Span): void {
    const { grid } = this;
    const { folds = false, defect = 0 } = this.volumes?.judge(span) ?? {};
    if (folds) throw collapseError(grid, this.find(span.from, span.to, SAMPLES_AHEAD) ?? { time: span.to }, true);
    if (!(defect > TOLERATED_DEFECT)) return;
    const cause = `at t = ${short(span.from)}, the chart's motion is too rough for its cells or its steps, and a step changes a uniform field by up to ${short(defect, 2)} of itself`;
    const cure = "smooth any kink that travels through the cells, or take shorter steps";
    this.warn(`${cause}; ${cure}`);
  }

  /** Warns of a given step in which cells that sweep through the fields turn by more than a radian, or are strained as much. */
  checkGiven(time: number, dt: number): void {
    if (this.hasWarned || !this.discretisation.lowering.geometry.moving?.isSwept) return;
    const longest = this.longest(time, dt, 1);
    if (longest < dt)
      this.warn(
        `at t = ${short(time)}, the step is too long to follow the chart; keep it well below ${short(longest, 2)}`,
      );
  }

  private warn(message: string): void {
    if (!this.hasWarned)
      this.discretisation.warnings.add(warning("rough-motion", message, { path: ["grid", "chart"] }));
    this.hasWarned = true;
  }
}
