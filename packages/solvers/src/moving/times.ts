// The times of a run at which its moving chart is looked at beforehand.

import { FluxfoldError, short } from "@fluxfold/errors";
import { pairs, range, sort } from "d3-array";
import { Forcing } from "../control/forcing.js";
import { gridOf, knownEndOf, type Problem } from "../problem.js";

/** Shares of the run that follow no pattern a motion is likely to have, and its end. */
const SHARES = [0.382, 0.791, 1];
/** A train of pulses is looked at in so many of its pieces. */
const MOST_PIECES = 8;

/** They include the peak of each formula of t, and the pieces between its kinks. A chart that jumps is refused. */
export function timesOfMotion(problem: Problem): number[] | undefined {
  const grid = gridOf(problem);
  const start = problem.time?.start ?? 0;
  const end = knownEndOf(problem);
  if (!grid.motion || !(end > start)) return undefined;
  const forcing = new Forcing(grid, grid.chart.formulas, [], start, end, 1);
  const switches = forcing.switchesIn(start, end);
  const jump = switches.find(({ jumps }) => jumps);
  if (jump)
    throw new FluxfoldError(
      `the chart jumps at t = ${short(jump.after)}; its points must move without a break, as they do with min, max or tanh`,
      { path: ["grid", "chart"] },
    );
  const middles = pairs(switches, (first, next) => (first.after + next.before) / 2);
  const pieces = range(0, middles.length, Math.ceil(middles.length / MOST_PIECES) || 1).map((n) => middles[n]);
  const times = [...SHARES.map((share) => start + share * (end - start)), ...forcing.extremes, ...pieces];
  return sort(new Set(times.filter((time) => time > start)));
}
