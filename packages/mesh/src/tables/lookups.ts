import { FluxfoldError } from "@fluxfold/errors";
import { max, sum } from "d3-array";
import { type Domain, indicesIn, numberOf } from "../domain/domain.js";
import type { Placed } from "../storage/placed.js";
import { Site } from "../storage/sites.js";
import type { Landing } from "../topology/inner-faces.js";
import { facesOf, type Patch, type Side } from "../topology/sides.js";
import { asLines, innerAxis, lineOf } from "./lines.js";
import type { Column, Lookup, Table, TableRecipe } from "./recipe.js";
import { NOISE, plainNumber } from "./variation.js";
// Tables that differ from the usual only beside inner faces. They are short lists, which only the cells there look into.

/** A table with one of some values wherever a stencil lands. */
export function lookup(
  values: ArrayLike<number>,
  indexAt: Lookup["indexAt"],
  elsewhere: Table = 0,
  depends?: Lookup["depends"],
): Column {
  return {
    layout: { strides: [0, 0, 0], origin: 0, length: values.length },
    values: Float64Array.from(values),
    lookup: { indexAt, elsewhere, depends },
  };
}

/** 1 where a test holds, and else 0. */
export const flag = (test: (landing: Landing) => boolean, elsewhere?: Table, depends?: Lookup["depends"]): Column =>
  lookup([0, 1], (landing) => Number(test(landing)), elsewhere, depends);

/** What a test of a face, or of both faces of a cell, depends on: it may differ where a ghost cell lies beyond such a face. */
export const besideFaces = ({ storage }: Placed, axis: number, onFaces: boolean): Lookup["depends"] => ({
  slot: storage.slots.indexOf(axis),
  cells: [-1, Number(!onFaces)],
});

/** Whether a stencil has landed in a cell beside a side; or for `onFaces`, on the side's face. */
export function landsOn(
  { axis, end }: Pick<Side, "axis" | "end">,
  onFaces: boolean,
  isBeside: (cell: number) => boolean,
): (landing: Landing) => boolean {
  const past = onFaces ? end : 0;
  return (landing) => landing.past === past && (past === 0 || landing.axis === axis) && isBeside(landing.cell);
}

const cellLists = new WeakMap<readonly Patch[], Map<number, number>>();

/** For each cell of some patches, by its number in the whole grid, its place among them. */
export function cellsOfPatches(domain: Domain, patches: readonly Patch[]): ReadonlyMap<number, number> {
  const create = (): Map<number, number> => {
    const cells = patches.flatMap(({ panel, from, to }) =>
      indicesIn(from, to).map((index) => numberOf(domain, { panel, index })),
    );
    return new Map(cells.map((cell, n) => [cell, n]));
  };
  if (!cellLists.has(patches)) cellLists.set(patches, create());
  return cellLists.get(patches) as Map<number, number>;
}

/** A table of zeros with an entry for each face of an inner side, in their order, and one more for any other place. */
export function listOf(domain: Domain, patches: readonly Patch[]): Column {
  const places = cellsOfPatches(domain, patches);
  return lookup(new Float64Array(places.size + 1), ({ cell }) => places.get(cell) ?? places.size);
}

/** The quantities of a recipe on the faces of an inner side. Every process computes them all. */
export function listed(grid: Placed, { location, compute, groups, label }: TableRecipe): Column[] {
  const { axis = 0, end = 0, patches = [] } = location;
  const columns = Array.from({ length: sum(groups) }, () => listOf(grid.domain, patches));
  const arrays = columns.map(({ values }) => values);
  const quantities = asLines(compute);
  const site = new Site(grid, { axis });
  const along = innerAxis(grid);
  for (const [n, { panel, index: cell }] of facesOf({ axis, end, patches }).entries()) {
    const index = cell.with(axis, cell[axis] + end);
    site.panel = panel;
    for (const a of [...grid.domain.resolved, axis]) site.move(a, index[a]);
    quantities.write(lineOf(site, along, index[along], index[along] + 1), arrays, n);
    if (arrays.some((values) => !Number.isFinite(values[n])))
      throw new FluxfoldError(`${label} is not finite at ${grid.domain.chart.describePoint(site.point)}`);
  }
  return columns;
}

/** The same lists, with numbers in the place of those that do not change. */
export function folded(columns: readonly Column[], groups: readonly number[]): Table[] {
  const left = [...columns];
  return groups.flatMap((size) => {
    const group = left.splice(0, size);
    const noise = NOISE * Math.max(...group.map(({ values }) => max(values, Math.abs) ?? 0));
    const isLevel = ({ values }: Column): boolean =>
      values.subarray(0, -1).every((value) => Math.abs(value - values[0]) <= noise);
    return group.map((column) => (isLevel(column) ? plainNumber(column.values[0], noise) : column));
  });
}
