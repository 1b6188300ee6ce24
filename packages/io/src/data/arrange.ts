// Finds out how the samples lie: on a lattice, perhaps with gaps, or scattered.
import { FluxfoldError } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import { bisectCenter } from "d3-array";
import { BlockwiseInterpolant } from "./blockwise.js";
import type { Interpolant } from "./interpolant.js";
import { type Lattice, LatticeInterpolant } from "./lattice.js";
import { type Coverage, type Line, lineOf } from "./line.js";
import { type Direction, describe, latticePoints, type Placing } from "./placing.js";
import { entryOf, rangeOf, type Samples, stridesOf } from "./samples.js";
import { ScatteredInterpolant } from "./scattered.js";

const EIGHTHS = Array.from({ length: 9 }, (_, i) => i / 8);
/** A lattice may have so many points for each sample. */
const MOST_ROOM = 8;

const sizeOf = (nodes: readonly Float64Array[]): number => nodes.reduce((size, { length }) => size * length, 1);

/** The cell along a direction whose centre is nearest to a coordinate, and whether rounding explains the rest. */
export function nearestCell(
  { centres, widths }: NonNullable<Direction["cells"]>,
  q: number,
  rounding: number,
): { cell: number; isAtCentre: boolean } {
  const cell = bisectCenter(centres, q);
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
  return values.map((q) => centres[bisectCenter(centres, q)]);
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

/** The sample at each point of a lattice, or -1. Only the samples `among` are placed. */
function fill(
  nodes: readonly Float64Array[],
  columns: readonly Float64Array[],
  among: Iterable<number>,
  { directions }: Placing,
  source: Samples,
): Omit<Lattice, "lines"> {
  const strides = stridesOf(nodes.map(({ length }) => length));
  const samples = new Int32Array(sizeOf(nodes)).fill(-1);
  for (const sample of among) {
    const coordinates = columns.map((column) => column[sample]);
    if (coordinates.some(Number.isNaN)) continue;
    const entry = coordinates.reduce((sum, q, d) => sum + bisectCenter(nodes[d], q) * strides[d], 0);
    if (samples[entry] >= 0) throw source.repeated(samples[entry], sample, describe(directions, coordinates));
    samples[entry] = sample;
  }
  return { strides, samples };
}

/** The lattice that a list of points fills, or most of. */
function latticeOf(columns: Float64Array[], placing: Placing, grid: Grid, source: Samples): Lattice | undefined {
  const nodes = columns.map((column, d) => distinct(column, placing.directions[d].coordinate.precision));
  const entries = sizeOf(nodes);
  // A staggered lattice is half full. Triangles suit it better, but they exist only on a surface.
  const room = columns.length === 2 ? 1.5 : MOST_ROOM;
  const count = source.components[0].length;
  if (entries === 0 || entries > room * count) return undefined;
  // The cells of a small curved grid can look like a lattice with gaps.
  if (placing.kind !== "chart" && count === grid.domain.cells && entries > count) return undefined;
  const filled = fill(nodes, columns, source.components[0].keys(), placing, source);
  return { lines: linesOf(nodes, placing, grid, source), ...filled };
}

/** A lattice for each block, if the points are given by the blocks and indices of a mesh. */
function blockwise(columns: Float64Array[], placing: Placing, source: Samples): Interpolant | undefined {
  const { directions, frame } = placing;
  const numbering = directions.findIndex(({ isDiscrete }) => isDiscrete);
  if (!frame?.chart.parts.panelCells || numbering < 0) return undefined;
  const { coordinates, parts } = frame.chart;
  const members = new Map<number, number[]>();
  for (const [sample, block] of columns[numbering].entries()) {
    if (!members.has(block)) members.set(block, []);
    members.get(block)?.push(sample);
  }
  const blocks = new Map<number, Interpolant>();
  for (const [block, among] of members) {
    const own = columns.map((column) => Float64Array.from(among, (sample) => column[sample]));
    const nodes = own.map((column, d) => distinct(column, directions[d].coordinate.precision));
    if (sizeOf(nodes) === 0 || sizeOf(nodes) > MOST_ROOM * among.length) return undefined;
    const lines = directions.map((direction, d) => {
      const cells = parts.panelCells?.[block]?.[coordinates.indexOf(direction.coordinate.name)];
      return lineOf(nodes[d], direction, () => ({
        holdsCells: source.holdsCells,
        extent: cells ? [0, cells] : undefined,
      }));
    });
    const lattice = { lines, ...fill(nodes, columns, among, placing, source) };
    blocks.set(block, new LatticeInterpolant(lattice, directions));
  }
  return new BlockwiseInterpolant(blocks, numbering, columns[numbering].length);
}

export function interpolantOf(source: Samples, placing: Placing, grid: Grid): Interpolant {
  const { directions } = placing;
  const values = directions.map((direction) => valuesOf(direction, source));
  const strides = ownStrides(placing, source);
  if (strides) {
    for (const [d, direction] of directions.entries()) checkDistinct(values[d], direction, source);
    return new LatticeInterpolant({ lines: linesOf(values, placing, grid, source), strides }, directions);
  }
  const columns = directions.map(({ coordinate }, d) => {
    const entry = entryOf(source, coordinate);
    return source.components[0].map((_, sample) => values[d][entry(sample)]);
  });
  const byBlocks = blockwise(columns, placing, source);
  if (byBlocks) return byBlocks;
  const lattice = latticeOf(columns, placing, grid, source);
  return lattice ? new LatticeInterpolant(lattice, directions) : new ScatteredInterpolant(columns, placing, source);
}
