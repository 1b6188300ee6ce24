// A value of a file at any time: linear between the two frames round it. Only a few frames are held at once.
import { FluxfoldError } from "@fluxfold/errors";
import { CellData } from "@fluxfold/mesh";
import { bisectRight } from "d3-array";
import { dateOfNumber, numberOfDate } from "./calendar.js";
import type { Frames, Reading } from "./reading.js";
import type { ReadOptions } from "./samples.js";

/** The stages of a step that straddles a frame, and of a second attempt at it, need no more. */
const MOST_HELD = 4;
const MOST_SHOWN = 20;
/** Times that a user types, or that a formula gives, may be this far off, relative to their size. */
const TYPING = 1e-9;
/** But by no more than this share of the mean interval: in seconds since 1970, TYPING is more than a second. */
const TYPING_OF_INTERVAL = 1e-3;

/** A frame, with what has been taken from it so far. */
interface Held {
  readonly reading: Reading;
  cells?: CellData;
  readonly points: WeakMap<readonly number[], number[]>;
}

/** The value before + weight (after - before). */
interface Blend<T> {
  readonly before: T;
  readonly after: T;
  readonly weight: number;
}

/** A list of numbers, without the middle of a long one. */
export function listed(values: ArrayLike<number | string>): string {
  const all = Array.from(values, (value) =>
    typeof value === "number" ? String(Number(value.toPrecision(14))) : value,
  );
  return (all.length > MOST_SHOWN ? [...all.slice(0, MOST_SHOWN), "…", all.at(-1)] : all).join(", ");
}

export class TimeSeries {
  /** The file's times, rising, each once. */
  readonly times: Float64Array;
  /** The place in the file of each. Of two frames with one time, the later counts. */
  private readonly indices: number[];
  private readonly held = new Map<number, Held>();

  constructor(
    private readonly frames: Frames,
    private readonly options: ReadOptions,
  ) {
    const { times, name } = frames;
    // Records that were allotted but never written have no time.
    const places = new Map(
      [...times.entries()].flatMap(([n, time]) => (Number.isNaN(time) ? [] : [[time, n] as const])),
    );
    this.times = Float64Array.from(places.keys()).sort();
    this.indices = Array.from(this.times, (time) => places.get(time) as number);
    if (times.length > 0 && places.size === 0) throw this.refusal("the file's times are missing");
    if (options.isTimed && times.length === 0)
      throw this.refusal(`the file gives no times for ${name}, so leave out the time`);
  }

  private refusal(reason: string): FluxfoldError {
    return new FluxfoldError(reason, { file: this.frames.file });
  }

  private slackAt(time: number): number {
    const { times, frames } = this;
    const interval = times.length > 1 ? (times[times.length - 1] - times[0]) / (times.length - 1) : Math.abs(time);
    const typing = Math.min(TYPING * Math.abs(time), TYPING_OF_INTERVAL * interval);
    return Math.max(frames.precision * Math.abs(time), typing);
  }

  /** A time as it is stored, with its date if it has one. */
  private shown(time: number): string {
    const date = dateOfNumber(time, this.frames.units);
    return listed([time]) + (date ? ` (${date})` : "");
  }

  /** The units of the times, with the dates of the first and the last. */
  private get shownUnits(): string {
    const { units } = this.frames;
    const dates = new Set([this.times[0], this.times[this.times.length - 1]].map((time) => dateOfNumber(time, units)));
    const span = dates.has(undefined) ? "" : `: ${[...dates].join(" to ")}`;
    return units.units ? ` (${units.units}${span})` : "";
  }

  /** The number that stands for a date in the file. */
  numberOf(date: string): number {
    return numberOfDate(date, this.frames.units, { file: this.frames.file });
  }

  /** Refuses a time beyond the file's. `occasion` says who needs it. */
  check(time: number, occasion = (): string => ""): void {
    const { times } = this;
    const [first, last] = [times[0], times[times.length - 1]];
    const slack = Math.max(this.slackAt(time), 1e-12 * (last - first));
    if (time >= first - slack && time <= last + slack) return;
    const cause = `the file has no time ${this.shown(time)}${occasion()}`;
    throw this.refusal(`${cause}; its times are ${listed(times)}${this.shownUnits}`);
  }

  /** Notes that a run will follow the frames. */
  noteFollowing(): void {
    const { times } = this;
    this.options.note?.(
      `followed linearly through ${times.length} times from ${listed([times[0]])} to ${listed(times.slice(-1))}${this.shownUnits}`,
    );
  }

  /** The time to read once: the file's own that is meant, or one between two of them. By default it is the latest. */
  chosen(time?: number): number {
    const { times, options } = this;
    const latest = times.at(-1) ?? 0;
    if (time === undefined) {
      if (times.length > 1) options.note?.(`taken at time ${this.shown(latest)}, the latest of ${times.length}`);
      return latest;
    }
    this.check(time);
    const { before, after, weight } = this.bracket(this.clamped(time));
    const nearest = times[weight < 0.5 ? before : after];
    if (before === after || Math.abs(nearest - time) <= this.slackAt(time)) return nearest;
    options.note?.(
      `interpolated linearly between the times ${this.shown(times[before])} and ${this.shown(times[after])}`,
    );
    return time;
  }

  /** The time of the file's that is nearest to any. */
  clamped(time: number): number {
    const { times } = this;
    return times.length > 0 ? Math.min(Math.max(time, times[0]), times[times.length - 1]) : time;
  }

  /** The first and the last interval go on for their own length, since a run takes differences of its data a step ahead. */
  private bracket(time: number): Blend<number> {
    const { times } = this;
    const latest = Math.max(bisectRight(times, time) - 1, 0);
    if (times.length < 2 || time === times[latest]) return { before: latest, after: latest, weight: 0 };
    const before = Math.min(latest, times.length - 2);
    const weight = (time - times[before]) / (times[before + 1] - times[before]);
    return { before, after: before + 1, weight: Math.min(Math.max(weight, -1), 2) };
  }

  /** Under `fill: nearest`, a frame that has no values at all takes those of the nearest that has some. */
  private read(n: number): Reading {
    const { frames, indices, times, options } = this;
    const own = frames.read(indices[n]);
    if (!own.isEmpty || options.fill !== "nearest") return own;
    const gap = (other: number): number =>
      other in times ? Math.abs(times[other] - times[n]) : Number.POSITIVE_INFINITY;
    for (let earlier = n - 1, later = n + 1; earlier >= 0 || later < times.length; ) {
      const other = frames.read(indices[gap(earlier) <= gap(later) ? earlier-- : later++]);
      if (other.isEmpty) continue;
      options.note?.("times without values filled from the nearest with some");
      return other;
    }
    return own;
  }

  /** Takes something from a frame. A refusal says which one it is. */
  private from<T>(n: number, take: (frame: Held) => T): T {
    const { held, times } = this;
    try {
      const frame = held.get(n) ?? { reading: this.read(n), points: new WeakMap() };
      held.delete(n);
      held.set(n, frame);
      if (held.size > MOST_HELD) held.delete(held.keys().next().value as number);
      return take(frame);
    } catch (error) {
      if (!(error instanceof FluxfoldError) || times.length < 2 || !this.options.isTimed) throw error;
      throw error.amended(`at the time ${this.shown(times[n])}, ${error.reason}`);
    }
  }

  private blend<T>(time: number, take: (frame: Held) => T): Blend<T> {
    const { before, after, weight } = this.bracket(time);
    return { before: this.from(before, take), after: this.from(after, take), weight };
  }

  /** The values in the cells at the frames round a time. They must not be changed. */
  cellsAround(time: number): Blend<CellData> {
    return this.blend(time, (frame) => {
      frame.cells ??= frame.reading.cells().check(this.frames.file);
      return frame.cells;
    });
  }

  cellsAt(time: number): CellData {
    const { before, after, weight } = this.cellsAround(time);
    if (weight === 0) return before;
    const data = new CellData(before.grid, before.rank);
    for (const [c, values] of before.components.entries())
      data.components[c].set(values.map((value, cell) => value + weight * (after.components[c][cell] - value)));
    return data;
  }

  /** The value at a point with its panel. It is quick for an array that has been given before. */
  valueAt(point: readonly number[], time: number): number[] {
    const { before, after, weight } = this.blend(time, ({ reading, points }) => {
      if (!points.has(point)) points.set(point, reading.at(point));
      return points.get(point) as number[];
    });
    return before.map((value, c) => value + weight * (after[c] - value));
  }
}
