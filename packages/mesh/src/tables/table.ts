import { FluxfoldError } from "@fluxfold/errors";
import { firstNotFinite } from "../data/arrays.js";
import { hasEqualPanels } from "../domain/domain.js";
import type { Placed } from "../storage/placed.js";
import type { Location } from "../storage/sites.js";
import { Site } from "../storage/sites.js";
import { HALO, type Layout, type Slab } from "../storage/slabs.js";
import type { Storage, StoredBox } from "../storage/storage.js";
import { coversAnEnd } from "../topology/sides.js";
import { type ByLine, byPoint, type Line, sweepLines } from "./lines.js";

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
  readonly compute: ByLine | ((site: Site) => ArrayLike<number>);
}

/** A table of the cells, in the order of this process's cells. */
export function compactValues(storage: Storage, table: Table): Float64Array {
  const result = new Float64Array(storage.localCells);
  if (typeof table === "number") return result.fill(table);
  const { origin, strides } = table.layout;
  let cell = 0;
  for (const [rows, [, height], [, width]] of storage.boxesOf()) {
    for (let i = rows[0]; i < rows[1]; i++) {
      for (let j = 0; j < height; j++, cell += width) {
        const start = origin + i * strides[0] + j * strides[1];
        if (strides[2] === 0) result.fill(table.values[start], cell, cell + width);
        else result.set(table.values.subarray(start, start + width), cell);
      }
    }
  }
  return result;
}

/** Differences below this share of a group's magnitude are round-off. */
const NOISE = 8e-15;

/** Arrays of one layout, and the boxes of them that have been filled. */
interface Filled {
  readonly layout: Layout;
  readonly columns: Float64Array[];
  readonly boxes: readonly StoredBox[];
}

function fill(
  grid: Placed,
  recipe: TableRecipe,
  varies: readonly boolean[],
  slabs: readonly Slab[],
  layout: Layout,
): Filled {
  const { location, ghosts, label, advice } = recipe;
  const { slots } = grid.storage;
  const count = recipe.groups.reduce((a, b) => a + b);
  const columns = Array.from({ length: count }, () => new Float64Array(layout.length));
  const site = new Site(grid, location, recipe.frozen);
  const { origin, strides } = layout;
  const { storage: at } = site;
  const compute = "write" in recipe.compute ? recipe.compute : byPoint(recipe.compute);
  const visit = (line: Line): void => {
    const start = origin + at[0] * strides[0] + at[1] * strides[1] + line.from * strides[2];
    compute.write(line, columns, start);
    const fault = Math.min(...columns.map((column) => firstNotFinite(column, start, line.coordinates.length)));
    if (fault === line.coordinates.length) return;
    const place = grid.domain.chart.describePoint(site.point.with(line.axis, line.coordinates[fault]));
    throw new FluxfoldError(`${label} is not finite at ${place}${advice ? `; ${advice}` : ""}`);
  };
  const span = (slot: number, from: number, to: number): [number, number] => {
    const axis = slots[slot];
    if (!varies[slot] || axis === undefined) return [0, 1];
    return axis === ghosts ? [from - HALO, to + HALO] : [from, to + Number(axis === location.axis)];
  };
  const boxes = slabs.map((slab): StoredBox => {
    const spans = [span(0, slab.from, slab.to), span(1, 0, slab.height), span(2, 0, slab.width)] as const;
    sweepLines(grid, site, slab, spans, visit, location.patches !== undefined);
    return [[spans[0][0] + slab.row - slab.from, spans[0][1] + slab.row - slab.from], spans[1], spans[2]];
  });
  return { layout, columns, boxes };
}

/** For each column of a group, whether it changes by more than round-off along each direction. `first` has the grid's first row. */
function variation(
  { layout, boxes }: Filled,
  group: readonly Float64Array[],
  first: readonly Float64Array[],
  start: number,
): Float64Array {
  const { origin, strides } = layout;
  const flags = new Float64Array(3 * group.length);
  // Once a column is seen to change along every direction that it is stored along, the rest of it need not be looked at.
  const isSettled = (c: number): boolean => strides.every((stride, slot) => stride === 0 || flags[3 * c + slot] > 0);
  const noise = new Float64Array(boxes.reduce((most, [, , [k0, k1]]) => Math.max(most, k1 - k0), 0));
  for (const [rows, lines, [k0, k1]] of boxes) {
    const offset = k0 * strides[2];
    const differs = (a: Float64Array, from: number, b: Float64Array, other: number, step: number): boolean => {
      for (let k = 0; k < k1 - k0; k++) if (Math.abs(a[from + k] - b[other + step * k]) > noise[k]) return true;
      return false;
    };
    for (let i = rows[0]; i < rows[1]; i++) {
      if (group.every((_, c) => isSettled(c))) return flags;
      for (let j = lines[0]; j < lines[1]; j++) {
        const plane = origin + i * strides[0] + offset;
        const line = plane + j * strides[1];
        noise.fill(0);
        for (const column of group)
          for (let k = 0; k < k1 - k0; k++) noise[k] = Math.max(noise[k], NOISE * Math.abs(column[line + k]));
        for (const [c, column] of group.entries()) {
          flags[3 * c] ||= Number(differs(column, line, first[c], start + j * strides[1] + offset, 1));
          flags[3 * c + 1] ||= Number(j !== 0 && differs(column, line, column, plane, 1));
          flags[3 * c + 2] ||= Number(differs(column, line, column, line - offset, 0));
        }
      }
    }
  }
  return flags;
}

/** The same values in a layout that leaves some directions out. */
function narrowed({ layout: wide, boxes }: Filled, column: Float64Array, layout: Layout): Table {
  if (layout.length === wide.length) return { layout, values: column };
  const values = new Float64Array(layout.length);
  for (const box of boxes) {
    const [rows, lines, inner] = box.map((span, slot) =>
      layout.strides[slot] ? span : slot === 0 ? [span[0], span[0] + 1] : [0, 1],
    );
    const startOf = ({ origin, strides }: Layout, i: number, j: number): number =>
      origin + i * strides[0] + j * strides[1] + inner[0] * strides[2];
    for (let i = rows[0]; i < rows[1]; i++) {
      for (let j = lines[0]; j < lines[1]; j++) {
        const start = startOf(wide, i, j);
        values.set(column.subarray(start, start + inner[1] - inner[0]), startOf(layout, i, j));
      }
    }
  }
  return { layout, values };
}

/** The directions of storage along which a quantity may vary. */
function freedomOf({ domain, topology, storage }: Placed, { location, depends }: TableRecipe): boolean[] {
  const pinned = location.end === undefined ? undefined : location.axis;
  const isPartial = location.patches !== undefined;
  const follows = (axis: number): boolean =>
    depends[axis] || isPartial || (topology.hasParts && depends.includes(true));
  const byPanel =
    domain.panels.length > 1 && (follows(domain.axes.length) || (depends.includes(true) && !hasEqualPanels(domain)));
  return storage.slots.map(
    (axis, slot) => (axis !== undefined && axis !== pinned && follows(axis)) || (slot === 0 && byPanel),
  );
}

/** Computes a quantity, and keeps each of its values only along the axes on which it really varies. */
export function tabulate(grid: Placed, given: TableRecipe): Table[] {
  const { storage, domain } = grid;
  const { axis = 0, end, patches } = given.location;
  const isPartial = patches !== undefined && !coversAnEnd(domain, patches, axis);
  const recipe = isPartial ? given : { ...given, location: { axis: given.location.axis, end } };
  const mayVary = freedomOf(grid, recipe);
  // Every process computes the grid's very first row, as wide as the widest, so that all agree on what is the same.
  const [, height, width] = storage.extents;
  const widest = storage.allSlabs.find((slab) => slab.height === height && slab.width === width);
  const firstRow = { ...(widest ?? storage.allSlabs[0]), from: 0, to: 1, row: 0 };
  const flat = mayVary.with(0, false);
  const first = fill(grid, recipe, flat, [firstRow], storage.layout(flat));
  const all = mayVary[0] ? fill(grid, recipe, mayVary, storage.slabs, storage.layout(mayVary)) : first;

  let next = 0;
  return recipe.groups.flatMap((size) => {
    const [group, firsts] = [all, first].map(({ columns }) => columns.slice(next, next + size));
    next += size;
    const flags = variation(all, group, firsts, first.layout.origin);
    domain.communicator.reduce("max", flags);
    const noise = NOISE * Math.max(...firsts.map((column) => Math.abs(column[first.layout.origin])));
    return group.map((column, c) => {
      const varies = [0, 1, 2].map((slot) => flags[3 * c + slot] > 0);
      if (varies[0]) return narrowed(all, column, storage.layout(varies));
      if (varies.includes(true)) return narrowed(first, firsts[c], storage.layout(varies));
      // Zeros and ones fold away in the kernels. A value is taken for one only if it is that close on its own scale.
      const value = firsts[c][first.layout.origin];
      if (Math.abs(value) <= noise) return 0;
      return Math.abs(Math.abs(value) - 1) < 1e-15 ? Math.sign(value) : value;
    });
  });
}
