// The steps that resolve the sources, velocities and boundary data of a run in time.

import type { Timeline } from "@fluxfold/forms";
import { TIME } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import {
  abs,
  dependence,
  differentiate,
  type Expr,
  enclosure,
  type Interval,
  isConstant,
  isStep,
  max,
  mul,
  type NumericFunction,
  separate,
  sorted,
  sum,
  triggerOf,
} from "@fluxfold/symbolic";
import { bisector } from "d3-array";
import { Signal, type Switch } from "./signal.js";
import { sizeOfTerms } from "./triggers.js";

const OSCILLATING = ["sin", "cos", "tan"];
const SMOOTH = ["exp", "tanh", "erf", "erfc", "cosh", "atan"];
const KINKED = ["abs", "min", "max"];

/** The argument of a function through which a formula of both position and time can change fast. */
function phaseOf(node: Expr): Expr | undefined {
  if (node.op === "div") return node.args[1];
  if (node.op === "pow") return isConstant(node.args[1]) && node.args[1].value < 0 ? node.args[0] : undefined;
  return isStep(node) || [...OSCILLATING, ...SMOOTH, ...KINKED].includes(node.op) ? triggerOf(node) : undefined;
}

/** A change below this fraction of the terms that make up a value may be their rounding. */
const ROUNDING = 1e-9;

export class Forcing {
  private readonly signals: readonly Signal[];
  private readonly switches: readonly Switch[];
  /** The nodes that move through space, and for each one its argument: two time derivatives, the change over a cell, and the value. */
  private readonly moving: Expr[];
  private readonly changes: NumericFunction;
  private readonly distances: (box: readonly Interval[]) => Interval[];

  /** A step may cover `phase` radians of an oscillation. */
  constructor(
    private readonly grid: Grid,
    formulas: readonly Expr[],
    timelines: readonly Timeline[],
    start: number,
    end: number,
    private readonly phase: number,
  ) {
    const { chart, axes, resolved } = grid;
    const hasTime = dependence((leaf) => leaf === TIME);
    const hasPlace = dependence((leaf) => leaf !== TIME);
    const parts = formulas.flatMap((formula) => [...(separate(formula, TIME)?.keys() ?? [formula])]).filter(hasTime);
    const mixed = sorted(parts, (node) => !hasTime(node) || !hasPlace(node));
    const pure = [...parts, ...mixed.flatMap((node) => node.args)].filter((node) => hasTime(node) && !hasPlace(node));
    this.signals = [
      ...[...new Set(pure)].map((formula) => new Signal(formula, start, end)),
      ...timelines.map(({ clock, times }) => new Signal(clock, start, end, times)),
    ];
    this.switches = this.signals.flatMap(({ switches }) => switches).sort((a, b) => a.before - b.before);
    this.moving = mixed.filter((node) => {
      const argument = phaseOf(node);
      return argument !== undefined && hasTime(argument) && hasPlace(argument);
    });
    const phases = this.moving.map((node) => phaseOf(node) as Expr);
    const overACell = (phase: Expr): Expr =>
      sum(
        resolved.map((a) =>
          mul(
            abs(differentiate(phase, chart.forms.coordinates[a])),
            (axes[a].range[1] - axes[a].range[0]) / axes[a].cells,
          ),
        ),
      );
    const changesOf = (phase: Expr): Expr[] => {
      const rate = differentiate(phase, TIME);
      return [
        abs(rate),
        abs(differentiate(rate, TIME)),
        max(overACell(phase), mul(ROUNDING, sizeOfTerms(phase))),
        phase,
      ];
    };
    this.changes = chart.compile(phases.flatMap(changesOf));
    this.distances = enclosure(phases.map(abs), [...chart.parts.variables, TIME]);
  }

  get isTooRich(): boolean {
    return this.signals.some(({ isTooRich }) => isTooRich);
  }

  /** The times at which each formula of the time alone is least and greatest. */
  get extremes(): number[] {
    return this.signals.flatMap(({ extremes }) => extremes);
  }

  /** The switches after `from`, up to `to`. */
  switchesIn(from: number, to: number): Switch[] {
    const { switches } = this;
    const upTo = (time: number): number => bisector(({ after }: Switch) => after).right(switches, time);
    return switches.slice(upTo(from), upTo(to));
  }

  /** A pattern that travels may move by a cell in a step, or a part of the way to the grid if it is not there yet. */
  private forMoving(time: number): number {
    const { grid, moving, phase } = this;
    const samples = grid.probes.map((point) => this.changes(point.with(-1, time)).slice());
    const box: Interval[] = [...grid.axes.map(({ range }) => range), [0, grid.chart.panels - 1], [time, time]];
    const distances = this.distances(box);
    const limits = moving.map(({ op }, n) => {
      const [rate, bend, overACell] = [0, 1, 2].map(
        (k) => samples.reduce((total, values) => total + (values[4 * n + k] || 0), 0) / samples.length,
      );
      // An enclosure can be far too wide. An argument that is nearly uniform is about as far from zero as its samples are.
      const sampled = samples.map((values) => values[4 * n + 3]);
      const spread = Math.max(...sampled) - Math.min(...sampled);
      const distance = Math.max(distances[n][0], Math.min(...sampled.map(Math.abs)) - samples.length * spread || 0);
      const smooth = SMOOTH.includes(op) ? phase : 0;
      const reach = OSCILLATING.includes(op) ? phase : Math.max(overACell, smooth, phase * distance);
      // The root of rate dt + bend dt^2/2 = reach. At the top of a pulse the rate is zero.
      return (2 * reach) / (rate + Math.sqrt(rate ** 2 + 2 * bend * reach));
    });
    return Math.min(...limits.filter((limit) => limit > 0));
  }

  /** The longest step from `time`, up to `longest`, that resolves the formulas. No switch may lie within it. */
  longest(time: number, longest: number): number {
    let dt = longest;
    if (this.moving.length > 0) {
      dt = Math.min(dt, this.forMoving(time));
      dt = Math.min(dt, Math.max(dt / 8, 1.5 * this.forMoving(time + dt)));
    }
    // A sine leaves its chord over a phase x by x^2/16 of its range.
    const allowed = this.phase ** 2 / 16;
    const margin = 1e-12 * (Math.abs(time) + longest);
    while (dt > 1e3 * margin) {
      const bend = this.signals.reduce(
        (worst, signal) => Math.max(worst, signal.bend(time + margin, time + dt - margin)),
        0,
      );
      if (bend <= allowed) break;
      dt *= Math.max(0.2, 0.9 * Math.sqrt(allowed / bend));
    }
    return dt;
  }
}
