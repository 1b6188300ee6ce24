// The motions of a chart that are refused before its run begins.

import { FluxfoldError, short, UnsupportedCombination } from "@fluxfold/errors";
import { fitsGrid, type Grid } from "@fluxfold/mesh";
import type { Lowering } from "@fluxfold/operators";
import { knownEndOf, type Problem } from "../problem.js";
import type { Stepper } from "../steppers/stepper.js";
import { collapseError, collapseFinder } from "./collapse.js";
import { refuseMethods } from "./methods.js";

const CHART = { path: ["grid", "chart"] };
const SURVEY_SAMPLES = 64;

/** The kinds of a grid's sides, and what each seam leads to. */
const outlineOf = ({ sides }: Grid): string =>
  JSON.stringify(
    sides.map(({ kind, axis, end, patches }) => [
      kind,
      axis,
      end,
      patches.map(({ panel, from, to, join }) => [
        panel,
        from,
        to,
        join?.panel,
        join?.axes,
        join?.signs,
        join?.offsets,
      ]),
    ]),
  );

/** Refuses a chart whose sides come apart, close up or join others, or that loses a symmetry of its grid. */
function checkOutline(grid: Grid, times: readonly number[]): void {
  const first = grid.laidOutAt(grid.chart.time);
  for (const time of times) {
    const when = `at t = ${short(time)}`;
    let later: Grid;
    try {
      later = grid.laidOutAt(time);
    } catch (error) {
      throw error instanceof FluxfoldError ? error.amended(`${when}, ${error.reason}`) : error;
    }
    if (outlineOf(later) === outlineOf(first)) continue;
    const changed =
      first.sides.find(({ kind }, n) => later.sides[n]?.kind !== kind) ??
      first.sides.find(({ kind }) => kind === "seam");
    const cause = `${when}, the side ${changed?.name} is not the ${changed?.kind} that it is at the start`;
    throw new FluxfoldError(
      `${cause}; as a chart moves, its seams, axes and periodic ends must stay what they are`,
      CHART,
    );
  }
}

/** The times at which the whole grid is looked at. A run that may end early need not get past a collapse. */
function soundTimes({ grid, geometry }: Lowering, problem: Problem): readonly number[] {
  const { times = [] } = geometry.moving ?? {};
  const { start = 0, until } = problem.time ?? {};
  const end = knownEndOf(problem);
  if (!(end > start)) return problem.time ? times : [];
  const collapse = collapseFinder(grid, times)(start, end, SURVEY_SAMPLES);
  if (collapse && !until) throw collapseError(grid, collapse, false);
  return collapse ? [...times.filter((time) => time < collapse.time), (start + collapse.time) / 2] : times;
}

/** Returns the times at which it has looked. */
export function checkMotion(lowering: Lowering, problem: Problem, stepper: Stepper): readonly number[] {
  const { grid } = lowering;
  const { chart, motion } = grid;
  if (!motion) return [];
  refuseMethods(lowering, problem, stepper);
  const { start = 0 } = problem.time ?? {};
  if (start !== chart.time)
    throw new FluxfoldError(
      `the chart moves, and its grid was laid out at t = ${short(chart.time)}; for a run that starts at ${short(start)}, give createGrid that time`,
      { path: ["time", "start"] },
    );
  const times = soundTimes(lowering, problem);
  checkOutline(grid, times);
  return times;
}

/** Refuses cells that sweep through space with a velocity that is no field on the grid. The equations must have been lowered. */
export function checkSweeping({ grid, geometry }: Lowering, times: readonly number[]): void {
  const { motion } = grid;
  if (!motion || !geometry.moving?.isSwept) return;
  const velocityAt = grid.chart.compile(motion.velocity.components);
  if (!grid.probes.every((point) => velocityAt(point).every(Number.isFinite)))
    throw new FluxfoldError(
      `the chart's speed is not finite at t = ${short(grid.chart.time)}; give time.start a later time`,
      CHART,
    );
  if (!times.every((time) => fitsGrid(grid.at(time), motion.velocity)))
    throw new UnsupportedCombination(
      "moving-period",
      "the chart's velocity differs between ends that are the same place, or along a symmetric axis, so nothing can be at rest on it; write the stretching as a metric",
      CHART,
    );
}
