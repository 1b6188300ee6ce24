/** What the frames of a picture are drawn on: a surface or a line, which a chart that moves changes from frame to frame. */
export interface Scenery<Ground> {
  /** The ground at a time, in the view that all the times covered so far share. */
  at(time: number): Ground;
  /** Widens that view to cover a frame. */
  cover(time: number): void;
  /** Whether it shows all of a frame already. */
  holds(time: number): boolean;
  /** Widens it to cover frames that are yet to come, from a few points of each. */
  foresee(times: readonly number[]): void;
}

/** The same ground at all times. */
export function atRest<Ground>(ground: Ground): Scenery<Ground> {
  return { at: () => ground, cover() {}, holds: () => true, foresee() {} };
}

/** A function of the time that keeps its last result. */
export function lastOf<T>(compute: (time: number) => T): (time: number) => T {
  let last: { time: number; result: T } | undefined;
  return (time) => {
    if (last?.time !== time) last = { time, result: compute(time) };
    return last.result;
  };
}
