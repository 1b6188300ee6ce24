// Halos whose links change with time: across a join that slides, or between frames that turn as a chart moves.

import type { Domain } from "../domain/domain.js";
import { FrameWindows, type TimeWindow } from "../domain/time-window.js";
import type { Halo } from "./halo.js";

/** The places of ghost cells are found by Newton's method, so equal weights may differ by this much. */
const SAME_WEIGHT = 1e-12;

/** One whose weights are interpolated in a window, from those of the halos at its nodes. */
interface Interpolated {
  readonly window: TimeWindow;
  /** Nothing, if the links themselves change within it. */
  at?(time: number): Halo;
}

function interpolated(window: TimeWindow, create: (time: number) => Halo): Interpolated {
  const [, middle] = window.trials;
  const [halo, exact] = [create(middle), create(middle)];
  const atNodes: Float64Array[] = [];
  for (const time of window.nodes) {
    const node = create(time);
    if (!node.isLike(halo, Number.POSITIVE_INFINITY)) return { window };
    atNodes.push(node.weights);
  }
  let last: number | undefined;
  const at = (time: number): Halo => {
    if (time !== last) window.interpolate(time, atNodes, halo.weights);
    last = time;
    return halo;
  };
  return at(middle).isLike(exact, SAME_WEIGHT) ? { window, at } : { window };
}

export class MovingHalo {
  /** Stages come back to the times of their step, which may lie in two windows. */
  private recent: { readonly time: number; readonly halo: Halo }[] = [];
  private windows: Interpolated[] = [];

  constructor(
    private readonly create: (time: number) => Halo,
    private readonly frames?: FrameWindows,
  ) {}

  /** The halo of a chart that moves. Most stay as they are, but those across a seam or an axis `mayTurn`. */
  static along(domain: Domain, mayTurn: boolean, create: (time: number, isDense: boolean) => Halo): Halo | MovingHalo {
    const { motion, chart } = domain;
    const first = create(chart.time, false);
    if (!motion || !mayTurn || motion.isSimilar) return first;
    const isKept = (time: number): boolean => first.isLike(create(time, false), SAME_WEIGHT);
    // A late switch may not show at the instants.
    if (!motion.hasFeatures && motion.instants.slice(-2).every(isKept)) return first;
    return new MovingHalo((time) => create(time, true), new FrameWindows(domain));
  }

  private inWindow(time: number): Halo | undefined {
    let known = this.windows.find(({ window }) => window.holds(time));
    if (!known) {
      const window = this.frames?.round(time);
      known = window && interpolated(window, this.create);
      this.windows = known ? [known, ...this.windows].slice(0, 2) : this.windows;
    }
    return known?.at && this.frames?.follows(known.window, time) ? known.at(time) : undefined;
  }

  /** All processes must ask for the same times. It holds until the next is asked for. */
  at(time: number): Halo {
    const made = this.recent.find((entry) => entry.time === time);
    const smooth = made ? undefined : this.inWindow(time);
    if (smooth) return smooth;
    const known = made ?? { time, halo: this.create(time) };
    this.recent = [known, ...this.recent.filter((entry) => entry !== known)].slice(0, 4);
    return known.halo;
  }
}
