// What the error of a step in each field is measured against: the relative tolerance times its scale, or the absolute one.
//
// A field's scale is its magnitude, but no more than the distance that it has ever moved from its first mean, so that an offset
// such as 300 K does not count. A field that is only just leaving its level takes the scale that a longer trial has shown.

import { tensors } from "@fluxfold/geometry";
import type { CellValues } from "@fluxfold/mesh";
import { sumOverCells } from "@fluxfold/mesh";
import { ONE } from "@fluxfold/symbolic";

/** A signal below this fraction of its offset has too few digits left for any tolerance. */
const FAINTEST_SIGNAL = 1e-7;
/** A field that has fallen to this fraction of its largest size counts as zero. */
const VANISHED = 1e-14;
/** A field that starts from zero counts as zero up to here. The foot of exp(-1/t) spans hundreds of decades. */
const UNSEEN = 1e-30;
/** Below this a number has lost digits to underflow. */
const TINY = 1e-290;
/** No field grows by this factor in one stable step by itself. One that does is being driven from its level. */
const LEAP = 1e6;

/** The largest values, over the cells, that one step gives a field. */
export interface Reading {
  readonly error: number;
  /** At the start or the end. */
  readonly magnitude: number;
  /** The distance from its level, at the end. */
  readonly spread: number;
}

export class Tolerances {
  /** The error that one step may make, as a fraction of each field's scale. */
  relative = 1;
  /** For each field, the error that is always allowed. */
  readonly absolute: Float64Array;
  /** Whether a field has been given that error, which then takes the place of the size at which it has vanished. */
  readonly isGiven: boolean[] = [];
  /** Near a switch, a field's present magnitude is no scale: the error of a jump at its zero would be as large in any step. */
  isNearSwitch = false;
  /** The factor by which a switch that keeps turning has loosened the tolerance. */
  slack = 1;
  /** For each field: its first mean, its largest magnitude so far, and its largest distance from that mean. */
  readonly levels: Float64Array;
  readonly sizes: Float64Array;
  readonly spreads: Float64Array;
  /** The spread that a refused step would have reached, and when. */
  readonly foreseen: Float64Array;
  readonly foreseenAt: Float64Array;
  /** What round-off changes in one step. It is zero until steps have failed. */
  readonly roundOff: Float64Array;

  constructor(fields: number) {
    const zeros = (): Float64Array => new Float64Array(fields);
    this.absolute = zeros();
    this.levels = zeros();
    this.sizes = zeros();
    this.spreads = zeros();
    this.foreseen = zeros();
    this.foreseenAt = zeros();
    this.roundOff = zeros();
  }

  /** Starts a field's history from new values. Only a scalar has a level other than zero. */
  open(f: number, values: CellValues): void {
    const [least, most] = values.range();
    const mean = (): number => values.totals([tensors.of(ONE)])[0] / sumOverCells(values.grid, values.placed.volumes);
    const level = values.rank > 0 ? 0 : least === most ? least : mean();
    this.levels[f] = level;
    this.sizes[f] = Math.max(-least, most);
    this.spreads[f] = Math.max(most - level, level - least);
    this.foreseen[f] = 0;
    this.foreseenAt[f] = Number.NEGATIVE_INFINITY;
    this.roundOff[f] = 0;
  }

  /** The scale of a field, in which its absolute tolerance is included. */
  scaleOf(f: number, { magnitude, spread }: Omit<Reading, "error">): number {
    const own = Math.min(
      this.isNearSwitch ? Math.max(magnitude, this.sizes[f]) : magnitude,
      Math.max(spread, this.spreads[f]),
    );
    return Math.max(own, this.foreseen[f], FAINTEST_SIGNAL * magnitude, this.vanished(f));
  }

  /** The size below which a field counts as zero. */
  vanished(f: number): number {
    if (this.isGiven[f] && (this.sizes[f] > 0 || this.absolute[f] > 0))
      return Math.max(this.absolute[f] / this.relative, TINY);
    return this.sizes[f] > 0 ? Math.max(VANISHED * this.sizes[f], TINY) : UNSEEN;
  }

  /** A field's error as a fraction of its scale. It is zero where no shorter step could do better. */
  fraction(f: number, reading: Reading): number {
    return reading.error <= this.roundOff[f] ? 0 : reading.error / (this.slack * this.scaleOf(f, reading));
  }

  /** Takes note of a step that was taken, and has ended at `time`. */
  note(readings: readonly Reading[], time: number): void {
    for (const [f, { magnitude, spread }] of readings.entries()) {
      if (this.sizes[f] === 0 && magnitude < UNSEEN) continue;
      this.sizes[f] = Math.max(this.sizes[f], magnitude);
      this.spreads[f] = Math.max(this.spreads[f], spread);
      if (time >= this.foreseenAt[f] || spread >= this.foreseen[f]) this.foreseen[f] = 0;
    }
  }

  /**
   * Takes note of a stable step that was refused, and would have ended at `time`. A field that rises from its level as a power
   * of the time has the same relative error in a step of any length, so it needs a scale from further on.
   */
  foresee(readings: readonly Reading[], time: number): void {
    for (const [f, { error, spread }] of readings.entries()) {
      const reach = spread || error;
      const level = Math.abs(this.levels[f]);
      // A uniform trace, such as the seed of an instability, must keep its relative accuracy.
      const scale = LEAP * level > reach ? Math.min(reach, level) : reach;
      if (!(reach > LEAP * this.spreads[f] && scale > this.foreseen[f] && Number.isFinite(scale))) continue;
      this.foreseen[f] = scale;
      this.foreseenAt[f] = Math.max(this.foreseenAt[f], time);
    }
  }
}
