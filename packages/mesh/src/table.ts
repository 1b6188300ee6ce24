import { FluxfoldError } from "@fluxfold/errors";
import { HALO, type Layout } from "./blocks.js";
import type { Grid } from "./grid.js";
import { type Location, Site, sweep } from "./sites.js";

/** A quantity over the cells or faces: one number, or an array that is stored only along the axes where it varies. */
export type Table = number | { readonly layout: Layout; readonly values: Float64Array };

export interface TableRecipe {
  /** What the quantity is, should it turn out not to be finite. */
  readonly label: string;
  /** What the user might do about that. */
  readonly advice?: string;
  readonly location: Location;
  /** Whether it may vary along each axis of the chart, and last, between panels. */
  readonly depends: readonly boolean[];
  /** Axes on which it may depend only through the cell's number. */
  readonly frozen?: readonly boolean[];
  /** An axis along which ghost cells need it too. */
  readonly ghosts?: number;
  /** The sizes of the groups of values, such as a vector's components, within which round-off is judged. */
  readonly groups: readonly number[];
  compute(site: Site): ArrayLike<number>;
}

export function valueAt(table: Table, { storage }: Site): number {
  if (typeof table === "number") return table;
  const { origin, strides } = table.layout;
  return table.values[origin + storage[0] * strides[0] + storage[1] * strides[1] + storage[2] * strides[2]];
}

/** Differences below this share of a group's magnitude are round-off. */
const NOISE = 8e-15;

/** All values as computed. Row 0 is the grid's very first row, which every process computes, so that all agree. */
interface Dense {
  readonly columns: Float64Array[];
  /** The row of storage for each later row. */
  readonly rows: number[];
  readonly ranges: (readonly [number, number])[];
}

function computeDense(grid: Grid, recipe: TableRecipe, varies: boolean[]): Dense {
  const { location, ghosts } = recipe;
  const span = (slot: number, from: number, to: number): [number, number] => {
    const axis = grid.slots[slot];
    if (!varies[slot] || axis === undefined) return [0, 1];
    return axis === ghosts ? [from - HALO, to + HALO] : [from, to + Number(axis === location.axis)];
  };
  const ranges = [1, 2].map((slot) => span(slot, 0, grid.extent(slot)));
  const parts = (varies[0] ? grid.blocks : []).map((block) => ({ block, range: span(0, block.from, block.to) }));
  const rows = parts.flatMap(({ block, range }) =>
    Array.from({ length: range[1] - range[0] }, (_, i) => block.row + range[0] + i - block.from),
  );
  const length = ranges.reduce((product, [from, to]) => product * (to - from), rows.length + 1);
  const columns = Array.from({ length: recipe.groups.reduce((a, b) => a + b) }, () => new Float64Array(length));
  const site = new Site(grid, location, recipe.frozen);
  let entry = 0;
  const visit = (): void => {
    const values = recipe.compute(site);
    for (let c = 0; c < columns.length; c++) {
      if (!Number.isFinite(values[c]))
        throw new FluxfoldError(
          `${recipe.label} is not finite at ${grid.chart.describePoint(site.point)}${recipe.advice ? `; ${recipe.advice}` : ""}`,
        );
      columns[c][entry] = values[c];
    }
    entry++;
  };
  for (const { block, range } of [{ block: grid.allBlocks[0], range: [0, 1] as const }, ...parts])
    sweep(grid, site, block, [range, ...ranges], visit);
  return { columns, rows, ranges };
}

/** Whether a column changes along each direction of storage by more than round-off. */
function variation(column: Float64Array, noise: Float64Array, height: number, width: number): number[] {
  const flags = [0, 0, 0];
  for (let entry = 0; entry < column.length; ) {
    const plane = entry;
    for (let j = 0; j < height; j++) {
      for (let k = 0; k < width; k++, entry++) {
        if (Math.abs(column[entry] - column[entry - plane]) > noise[entry]) flags[0] = 1;
        if (Math.abs(column[entry] - column[plane + k]) > noise[entry]) flags[1] = 1;
        if (Math.abs(column[entry] - column[entry - k]) > noise[entry]) flags[2] = 1;
      }
    }
  }
  return flags;
}

function store(grid: Grid, { rows, ranges }: Dense, column: Float64Array, varies: boolean[]): Table {
  const layout = grid.layout(varies);
  const values = new Float64Array(layout.length);
  const [height, width] = ranges.map(([from, to]) => to - from);
  for (const [i, row] of varies[0] ? rows.entries() : [[-1, 0]]) {
    for (let j = 0; j < (varies[1] ? height : 1); j++) {
      const start = ((i + 1) * height + j) * width;
      const target =
        layout.origin +
        row * layout.strides[0] +
        (j + ranges[0][0]) * layout.strides[1] +
        ranges[1][0] * layout.strides[2];
      values.set(column.subarray(start, start + (varies[2] ? width : 1)), target);
    }
  }
  return { layout, values };
}

/** Computes a quantity, and keeps each of its values only along the axes on which it really varies. */
export function tabulate(grid: Grid, recipe: TableRecipe): Table[] {
  const { location, depends } = recipe;
  const pinned = location.end === undefined ? undefined : location.axis;
  const byPanel = grid.chart.panels > 1 && depends[grid.axes.length];
  const mayVary = grid.slots.map(
    (axis, slot) => (axis !== undefined && axis !== pinned && depends[axis]) || (slot === 0 && byPanel),
  );
  const dense = computeDense(grid, recipe, mayVary);
  const [height, width] = dense.ranges.map(([from, to]) => to - from);
  let next = 0;
  return recipe.groups.flatMap((size) => {
    const group = dense.columns.slice(next, next + size);
    next += size;
    const noise = new Float64Array(group[0].length);
    for (const column of group)
      for (let i = 0; i < noise.length; i++) noise[i] = Math.max(noise[i], NOISE * Math.abs(column[i]));
    const flags = Float64Array.from(group.flatMap((column) => variation(column, noise, height, width)));
    grid.communicator.reduce("max", flags);
    return group.map((column, c) => {
      const varies = [0, 1, 2].map((slot) => flags[3 * c + slot] > 0);
      if (varies.includes(true)) return store(grid, dense, column, varies);
      // Zeros and ones fold away in the kernels. A value is taken for one only if it is that close on its own scale.
      const [value] = column;
      return Math.abs(value) <= noise[0] ? 0 : Math.abs(Math.abs(value) - 1) < 1e-15 ? Math.sign(value) : value;
    });
  });
}
