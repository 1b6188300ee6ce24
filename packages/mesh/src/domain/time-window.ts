// A stretch of time over which smooth quantities are polynomials, to round-off.

import { range, sum } from "d3-array";
import type { Domain } from "./domain.js";

const NODES = 16;
/** Chebyshev's points of the first kind, as fractions of a window, and their barycentric weights (Berrut and Trefethen 2004). */
const ANGLES = range(NODES).map((k) => ((k + 0.5) * Math.PI) / NODES);
const FRACTIONS = ANGLES.map((angle) => (1 - Math.cos(angle)) / 2);
const BARYCENTRIC = ANGLES.map((angle, k) => (-1) ** k * Math.sin(angle));

export class TimeWindow {
  constructor(
    readonly from: number,
    readonly length: number,
  ) {}

  /** The times at which a quantity is taken. */
  get nodes(): number[] {
    return FRACTIONS.map((fraction) => this.from + fraction * this.length);
  }

  /** Some times between those, at which the polynomial is tried. It errs most at the ends. */
  get trials(): number[] {
    return [0, 0.5, 1].map((fraction) => this.from + fraction * this.length);
  }

  holds(time: number): boolean {
    return time >= this.from && time < this.from + this.length;
  }

  /** Sets the values at a time, from those at the nodes. */
  interpolate(time: number, atNodes: readonly Float64Array[], out: Float64Array): void {
    const fraction = (time - this.from) / this.length;
    const terms = BARYCENTRIC.map((weight, k) => weight / (fraction - FRACTIONS[k] || Number.EPSILON ** 2));
    const total = sum(terms);
    out.fill(0);
    for (const [k, values] of atNodes.entries()) {
      const weight = terms[k] / total;
      for (let n = 0; n < out.length; n++) out[n] += weight * values[n];
    }
  }
}

/** A polynomial must meet the frames to this fraction of their size. */
const TOLERANCE = 1e-14;
/** A window is at most so many times as long as the chart takes to change much, and at least this fraction of the time that has passed. */
const LONGEST = 16;
const SHORTEST = 2 ** -12;

/** The windows in which a chart's frames follow polynomials. */
export class FrameWindows {
  private readonly framesAt: (time: number) => Float64Array[];
  private readonly atNodes = new WeakMap<TimeWindow, Float64Array[][]>();
  private readonly start: number;
  private readonly longest: number;

  constructor({ chart, probes, motion }: Domain) {
    const frames = [chart.forms.tangents, chart.forms.duals].map((matrix) => chart.compile(matrix.flat()));
    this.framesAt = (time) =>
      frames.map((values) => Float64Array.from(probes.flatMap((point) => [...values(point.with(-1, time))])));
    this.start = chart.time;
    const scale = (motion?.instants.at(-1) ?? chart.time) - chart.time;
    this.longest = 2 ** Math.ceil(Math.log2(LONGEST * scale));
  }

  /** Whether the polynomials meet the frames at a time. A short pulse may lie between a window's nodes and its trials. */
  follows(window: TimeWindow, time: number): boolean {
    const atNodes = this.atNodes.get(window) ?? window.nodes.map(this.framesAt);
    this.atNodes.set(window, atNodes);
    return this.framesAt(time).every((exact, k) => {
      const found = new Float64Array(exact.length);
      window.interpolate(
        time,
        atNodes.map((frames) => frames[k]),
        found,
      );
      const size = Math.max(...exact.map(Math.abs));
      return exact.every((value, n) => Math.abs(value - found[n]) <= TOLERANCE * size);
    });
  }

  /** They are found by halving, so each is the same whichever times have been asked for before. Beside a kink there is none. */
  round(time: number): TimeWindow | undefined {
    const { start } = this;
    if (!(time > start)) return undefined;
    for (let length = this.longest; length >= SHORTEST * (time - start); length /= 2) {
      const window = new TimeWindow(start + length * Math.floor((time - start) / length), length);
      if (window.trials.every((trial) => this.follows(window, trial))) return window;
    }
    return undefined;
  }
}
