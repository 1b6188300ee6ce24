// Set-ups that can run, but are seldom what was meant.

import { type Diagnostic, FluxfoldError, short, warning } from "@fluxfold/errors";
import type { Chart } from "@fluxfold/geometry";
import { collapsesAt, type Grid, joinInSpace, probePoints, type Side } from "@fluxfold/mesh";
import type { Problem } from "@fluxfold/solvers";

const POLES = [
  { name: "pi", angle: Math.PI },
  { name: "pi/2", angle: Math.PI / 2 },
  { name: "-pi/2", angle: -Math.PI / 2 },
];

/** Whether `value` is `exact` cut or rounded to a few decimals, as 3.14 and 3.1416 are and pi - 0.001 is not. */
function isRounded(value: number, exact: number): boolean {
  const decimals = String(value).split(".")[1]?.length ?? 0;
  return decimals >= 2 && decimals < 12 && Math.abs(value - exact) < 10 ** -decimals;
}

/** Whether faces across an axis have no area at an angle. */
function isPole(chart: Chart, axis: number, angle: number, probes: Grid["probes"]): boolean {
  return collapsesAt(chart, axis, angle, 0.6 * angle, probes);
}

/** A complaint if a side misses a pole by a rounded pi, or lies beyond it. */
function missedPole({ chart, axes, probes }: Grid, side: Side): string | undefined {
  if (chart.parts.cells || side.isInner || side.kind === "periodic" || side.kind === "seam") return undefined;
  const { name, range } = axes[side.axis];
  const end = range[side.end];
  for (const { name: pole, angle } of POLES) {
    const misses = side.kind === "boundary" && isRounded(end, angle);
    const passes = side.end === 1 && range[0] < angle - 0.01 && end > angle + 0.01;
    if (!(misses || passes) || !isPole(chart, side.axis, angle, probes)) continue;
    return misses
      ? `${name} ends at ${end}, which misses the pole and makes ${side.name} a boundary; write ${pole}`
      : `${name} runs past the pole at ${pole}, up to ${short(end)}; angles are in radians`;
  }
  return undefined;
}

export function warningsAbout(problem: Problem, grid: Grid): Diagnostic[] {
  const warnings = grid.sides
    .flatMap((side) => missedPole(grid, side) ?? [])
    .map((message) => warning("missed-pole", message));
  const moving = problem.model?.name ?? problem.equations?.find(({ kind }) => kind === "rate")?.field.name;
  if (moving && !problem.time && !problem.modes)
    warnings.push(
      warning(
        "not-stepped",
        `${moving} is not stepped, because time is not given; write time: {end: 1}, or time: {steps: 0}`,
      ),
    );
  return warnings;
}

/** The join that a side lacks, if it lies on the other end of its axis. */
function missedJoin({ chart, axes }: Grid, { axis, kind, isInner }: Side): string | undefined {
  const join =
    kind === "boundary" &&
    !isInner &&
    joinInSpace(
      chart,
      axis,
      axes.map(({ range }) => range),
    );
  return join ? `${axes[axis].name} may be meant to close: ${join}` : undefined;
}

/** Where a refusal names a side that was meant to be a pole or a join, adds that cause. */
export function withMissedPole(error: unknown, grid: Grid): unknown {
  if (!(error instanceof FluxfoldError)) return error;
  const side = grid.sides.find(({ name }) => name === error.place.side);
  const cause = side && (missedPole(grid, side) ?? missedJoin(grid, side));
  return cause ? error.amended(`${error.reason}; but ${cause}`) : error;
}

/** Where a chart with a pole is refused for folding over, says where that coordinate ends. */
export function withPoleOfFold(error: unknown, chart: Chart): unknown {
  if (!(error instanceof FluxfoldError) || error.code !== "folded-chart" || chart.parts.cells) return error;
  const anywhere = chart.coordinates.map(() => [0.3, 1.2] as const);
  const probes = probePoints(chart, anywhere);
  for (const [axis, name] of chart.coordinates.entries()) {
    const pole = POLES.find(({ angle }) => isPole(chart, axis, angle, probes));
    if (pole) return error.amended(`${error.reason}; ${name} has a pole at ${pole.name}, in radians: end there`);
  }
  return error;
}
