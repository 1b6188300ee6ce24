import { hasEqualPanels } from "../domain/domain.js";
import type { Placed } from "../storage/placed.js";
import { type Layout, startOfLine } from "../storage/slabs.js";
import type { Storage } from "../storage/storage.js";
import { coversAnEnd } from "../topology/sides.js";
import { folded, listed } from "./lookups.js";
import type { Column, Table, TableRecipe } from "./recipe.js";
import { TableFiller } from "./table-filler.js";
import { NOISE, plainNumber } from "./variation.js";

/** A table of the cells, in the order of this process's cells. */
export function compactValues(storage: Storage, table: Table): Float64Array {
  const result = storage.allocate(storage.localCells);
  if (typeof table === "number") return result.fill(table);
  const { strides } = table.layout;
  let cell = 0;
  storage.forEachSpan((slab, i, j, from, to) => {
    const start = startOfLine(table.layout, slab.row + i - slab.from, j);
    if (strides[2] === 0) result.fill(table.values[start], cell, cell + to - from);
    else result.set(table.values.subarray(start + from, start + to), cell);
    cell += to - from;
  });
  return result;
}

/** A column of one row, in a layout that leaves out its middle or its inner direction. */
function narrowed(wide: Column, layout: Layout): Column {
  if (layout.length === wide.layout.length) return { layout, values: wide.values };
  const stride = wide.layout.strides[layout.strides[1] ? 1 : 2];
  const entry = (n: number): number => wide.values[wide.layout.origin + (n - layout.origin) * stride];
  return { layout, values: new Float64Array(layout.length).map((_, n) => entry(n)) };
}

/** The columns that vary between rows. They are computed again whenever one turns out to vary in a new way, which most show at once. */
function columnsOf({ domain }: Placed, filler: TableFiller): (Column | undefined)[] {
  const { variation } = filler;
  const settled = (): (Column | undefined)[] => filler.attempt() ?? settled();
  for (;;) {
    const columns = settled();
    const { findings } = variation;
    domain.communicator.reduce("max", variation.flags);
    const isBehind = Float64Array.of(Number(variation.findings > findings));
    domain.communicator.reduce("max", isBehind);
    if (!isBehind[0]) return columns;
  }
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
  if (given.location.isInner) return folded(listed(grid, given), given.groups);
  const { storage, domain } = grid;
  const { axis = 0, end, patches } = given.location;
  const isPartial = patches !== undefined && !coversAnEnd(domain, patches, axis);
  const recipe = isPartial ? given : { ...given, location: { axis: given.location.axis, end } };
  const mayVary = freedomOf(grid, recipe);
  const filler = new TableFiller(grid, recipe, mayVary);
  const columns = mayVary[0] ? columnsOf(grid, filler) : [];
  const corners = filler.first.map(({ layout, values }) => values[layout.origin]);
  const unit = Number.isFinite(filler.firstUnit) ? filler.firstUnit : 0;

  let next = 0;
  return recipe.groups.flatMap((size) => {
    const group = Array.from({ length: size }, () => next++);
    const noise = NOISE * Math.max(Math.abs(unit), ...group.map((c) => Math.abs(corners[c])));
    return group.map((c) => {
      const varies = filler.variation.of(c);
      if (varies.includes(true)) return columns[c] ?? narrowed(filler.first[c], storage.layout(varies));
      return plainNumber(corners[c], noise);
    });
  });
}

/** The first row, line and entry of a layout, counted back from its origin. */
function leadsOf({ origin, strides }: Layout): number[] {
  let rest = origin;
  return strides.map((stride) => {
    const lead = stride && Math.floor(rest / stride);
    rest -= lead * stride;
    return lead;
  });
}

/** The same, in a layout that follows from the recipe alone, so that other values can take their place later. */
export function tabulateWhole(grid: Placed, recipe: TableRecipe): Column[] {
  if (recipe.location.isInner) return listed(grid, recipe);
  const layout = grid.storage.layout(freedomOf(grid, recipe));
  return tabulate(grid, recipe).map((table) => widened(table, layout));
}

function widened(table: Table, layout: Layout): Column {
  const values = new Float64Array(layout.length);
  if (typeof table === "number") return { layout, values: values.fill(table) };
  const leads = leadsOf(layout);
  const [rows, lines, entries] = layout.strides.map((stride, slot) => {
    const outer = layout.strides.slice(0, slot).findLast(Boolean) ?? layout.length;
    return stride ? outer / stride : 1;
  });
  let place = 0;
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < lines; j++) {
      const start = startOfLine(table.layout, i - leads[0], j - leads[1]);
      for (let k = 0; k < entries; k++)
        values[place++] = table.values[start + (k - leads[2]) * table.layout.strides[2]];
    }
  }
  return { layout, values };
}
