// What is refused on a chart that moves, before its run begins.

import { FluxfoldError, short, UnsupportedCombination } from "@fluxfold/errors";
import { fitsGrid, type Grid, type Motion } from "@fluxfold/mesh";
import type { Lowering } from "@fluxfold/operators";
import { Forcing } from "../control/forcing.js";
import { knownEndOf, type Problem } from "../problem.js";
import type { Stepper } from "../steppers/stepper.js";
import { collapseError, collapseFinder } from "./collapse.js";

const CHART = { path: ["grid", "chart"] };
const SURVEY_SAMPLES = 64;

function refuseMethods({ scheme, grid }: Lowering, problem: Problem, stepper: Stepper): void {
  const [feature, ...path] =
    [
      problem.scheme?.merge && ["merge", "scheme", "merge"],
      scheme.form === "pointwise" && ["the pointwise form", "scheme", "form"],
      scheme.reconstruction.stepsInTime && [scheme.reconstruction.name, "scheme", "reconstruction"],
      stepper.partitioned && [stepper.name, "time", "stepper"],
    ].find((found) => Array.isArray(found)) ?? [];
  if (feature)
    throw new UnsupportedCombination("moving-scheme", `${feature} does not work on a chart that moves; leave it out`, {
      path,
    });
  if (problem.modes) refuseModes(grid);
}

export function refuseModes({ motion }: Grid): void {
  if (motion)
    throw new UnsupportedCombination(
      "moving-modes",
      "a chart that moves has no modes; put a number in place of its t",
      {
        path: ["modes"],
      },
    );
}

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

/** The times of a run at which the whole grid is looked at. */
function someTimes(motion: Motion, problem: Problem): readonly number[] {
  const { start = 0, until } = problem.time ?? {};
  const end = knownEndOf(problem);
  if (end > start && !until) return [0.382, 0.791].map((share) => start + share * (end - start));
  return problem.time ? motion.instants.filter((time) => end === start || time <= end).slice(-3, -1) : [];
}

export function checkMotion(lowering: Lowering, problem: Problem, stepper: Stepper): void {
  const { grid } = lowering;
  const { chart, motion } = grid;
  if (!motion) return;
  refuseMethods(lowering, problem, stepper);
  const { start = 0, until } = problem.time ?? {};
  if (start !== chart.time)
    throw new FluxfoldError(
      `the chart moves, and its grid was laid out at t = ${short(chart.time)}; for a run that starts at ${short(start)}, give createGrid that time`,
      { path: ["time", "start"] },
    );
  const end = knownEndOf(problem);
  if (end > start) {
    const jump = new Forcing(grid, chart.formulas, [], start, end, 1).switchesIn(start, end).find(({ jumps }) => jumps);
    if (jump)
      throw new FluxfoldError(
        `the chart jumps at t = ${short(jump.after)}; its points must move without a break, as they do with min, max or tanh`,
        CHART,
      );
    const collapse = until ? undefined : collapseFinder(grid)(start, end, SURVEY_SAMPLES);
    if (collapse) throw collapseError(grid, collapse, false);
  }
  checkOutline(grid, someTimes(motion, problem));
}

/** Refuses cells that sweep through space with a velocity that is no field on the grid. The equations must have been lowered. */
export function checkSweeping({ grid, geometry }: Lowering, problem: Problem): void {
  const { motion } = grid;
  if (!motion || !geometry.moving?.isSwept) return;
  if (!someTimes(motion, problem).every((time) => fitsGrid(grid.at(time), motion.velocity)))
    throw new UnsupportedCombination(
      "moving-period",
      "the chart's velocity differs between ends that are the same place, or along a symmetric axis, so nothing can be at rest on it; write the stretching as a metric",
      CHART,
    );
}
