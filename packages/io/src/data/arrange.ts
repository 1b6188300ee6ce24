// Finds out how the samples lie: on a lattice, perhaps with gaps, or scattered.
import { FluxfoldError } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import type { Interpolant } from "./interpolant.js";
import { type Lattice, LatticeInterpolant } from "./lattice.js";
import { below, type Coverage, type Line, lineOf } from "./line.js";
import { type Direction, describe, latticePoints, type Placing } from "./placing.js";
import { entryOf, rangeOf, type Samples, stridesOf } from "./samples.js";
import { ScatteredInterpolant } from "./scattered.js";

const EIGHTHS = Array.from({ length: 9 }, (_, i) => i / 8);

/** The nearest of some rising positions. */
function nearest(positions: ArrayLike<number>, q: number): number {
  const i = below(positions, q);
  return positions[i + 1] - q < q - positions[i] ? i + 1 : i;
}

/** The cell along a direction whose centre is nearest to a coordinate, and whether rounding explains the rest. */
export function nearestCell(
  { centres, widths }: NonNullable<Direction["cells"]>,
  q: number,
  rounding: number,
): { cell: number; isAtCentre: boolean } {
  const cell = nearest(centres, q);
  return { cell, isAtCentre: Math.abs(q - centres[cell]) <= rounding * widths[cell] };
}

/** Whether a number could be another that was printed with few digits, or kept in single precision. */
function isRounded(q: number, exact: number): boolean {
  const [digits, exponent] = Math.abs(q).toExponential().split("e");
  const lastPlace = 10 ** (Number(exponent) - Math.max(digits.length - 2, 0));
  return Math.abs(q - exact) <= Math.max(1.01 * lastPlace, 1e-6 * Math.abs(exact));
}

/** A coordinate's values. If they are all the centres of the grid's cells but for rounding, they are those centres. */
function valuesOf({ coordinate, cells }: Direction, { rounding }: Samples): Float64Array {
  const values = coordinate.values();
  if (!cells) return values;
  const { centres, widths } = cells;
  const found = Array.from(new Set(values), (q) => ({ q, ...nearestCell(cells, q, rounding) }));
  const count = new Set(found.map(({ cell }) => cell)).size;
  if (count < centres.length || !found.every(({ isAtCentre }) => isAtCentre)) return values;
  // Points that lie a little to one side, and are given precisely, are better interpolated.
  const isShifted = found.some(
    ({ q, cell }) => Math.abs(q - centres[cell]) > 1e-6 * widths[cell] && !isRounded(q, centres[cell]),
  );
  if (isShifted && found.length === count && count > 1) return values;
  return values.map((q) => centres[nearest(centres, q)]);
}

/** The distinct values of a column, rising. Those that differ by round-off are one. */
function distinct(column: Float64Array, precision: number): Float64Array {
  const sorted = column.toSorted();
  const tolerance = precision * Math.max(...rangeOf(sorted).map(Math.abs));
  return sorted.filter((q, i) => !Number.isNaN(q) && (i === 0 || q - sorted[i - 1] > tolerance));
}

function linesOf(nodes: readonly Float64Array[], placing: Placing, grid: Grid, { holdsCells }: Samples): Line[] {
  const located = placing.kind === "other chart" ? [] : latticePoints(grid, EIGHTHS).map(placing.locate);
  return placing.directions.map((direction, d) => {
    const { turn } = direction;
    const coverage = (middle: number): Coverage => {
      const all = located.map(({ coordinates }) => coordinates[d]);
      const nearData = turn ? all.map((q) => q - turn * Math.round((q - middle) / turn)) : all;
      return { holdsCells, extent: all.length > 0 ? rangeOf(nearData) : undefined };
    };
    return lineOf(nodes[d], direction, coverage);
  });
}

/** The strides of directions that each have a dimension to themselves, as in most NetCDF files. */
function ownStrides({ directions }: Placing, { dimensions }: Samples): number[] | undefined {
  const used = directions.flatMap(({ coordinate }) => coordinate.dimensions);
  const isOwn = directions.every(({ coordinate }) => coordinate.dimensions.length <= 1);
  if (dimensions.length < 2 || !isOwn || new Set(used).size < used.length) return undefined;
  const strides = stridesOf(dimensions.map(({ size }) => size));
  return directions.map(({ coordinate }) => strides[coordinate.dimensions[0]] ?? 0);
}

function checkDistinct(values: Float64Array, { coordinate }: Direction, { file }: Samples): void {
  const missing = values.findIndex((q) => !Number.isFinite(q));
  if (missing >= 0)
    throw new FluxfoldError(`the coordinate ${coordinate.name} is missing at its entry ${missing}`, { file });
  const twice = values.toSorted().find((q, i, sorted) => q === sorted[i + 1]);
  if (twice !== undefined)
    throw new FluxfoldError(`the coordinate ${coordinate.name} has the value ${twice} twice`, { file });
}

/** The lattice that a list of points fills, or most of. */
function latticeOf(columns: Float64Array[], placing: Placing, grid: Grid, source: Samples): Lattice | undefined {
  const { directions } = placing;
  const nodes = columns.map((column, d) => distinct(column, directions[d].coordinate.precision));
  const sizes = nodes.map(({ length }) => length);
  const entries = sizes.reduce((a, b) => a * b, 1);
  // A staggered lattice is half full. Triangles suit it better, but they exist only on a surface.
  const room = columns.length === 2 ? 1.5 : 8;
  const count = source.components[0].length;
  if (entries === 0 || entries > room * count) return undefined;
  // The cells of a small curved grid can look like a lattice with gaps.
  if (placing.kind !== "chart" && count === grid.cells && entries > count) return undefined;
  const strides = stridesOf(sizes);
  const samples = new Int32Array(entries).fill(-1);
  for (const sample of source.components[0].keys()) {
    const coordinates = columns.map((column) => column[sample]);
    if (coordinates.some(Number.isNaN)) continue;
    const entry = coordinates.reduce((sum, q, d) => sum + nearest(nodes[d], q) * strides[d], 0);
    if (samples[entry] >= 0) throw source.repeated(samples[entry], sample, describe(directions, coordinates));
    samples[entry] = sample;
  }
  return { lines: linesOf(nodes, placing, grid, source), strides, samples };
}

export function interpolantOf(source: Samples, placing: Placing, grid: Grid): Interpolant {
  const { directions } = placing;
  const values = directions.map((direction) => valuesOf(direction, source));
  const strides = ownStrides(placing, source);
  if (strides) {
    for (const [d, direction] of directions.entries()) checkDistinct(values[d], direction, source);
    return new LatticeInterpolant({ lines: linesOf(values, placing, grid, source), strides }, directions, source);
  }
  const columns = directions.map(({ coordinate }, d) => {
    const entry = entryOf(source, coordinate);
    return source.components[0].map((_, sample) => values[d][entry(sample)]);
  });
  const lattice = latticeOf(columns, placing, grid, source);
  return lattice
    ? new LatticeInterpolant(lattice, directions, source)
    : new ScatteredInterpolant(columns, placing, source);
}
