// Computes the columns of a table line by line, and stores each only along the directions in which it varies.

import { FluxfoldError } from "@fluxfold/errors";
import { firstNotFinite } from "../data/arrays.js";
import { hasEqualPanels } from "../domain/domain.js";
import type { Placed } from "../storage/placed.js";
import { Site } from "../storage/sites.js";
import { HALO, type Slab } from "../storage/slabs.js";
import type { StoredBox } from "../storage/storage.js";
import { asLines, type ByLine, innerAxis, sweepLines } from "./lines.js";
import type { Column, TableRecipe } from "./recipe.js";
import { LineBuffers, Variation } from "./variation.js";

export class TableFiller {
  readonly variation: Variation;
  /** Every column in the grid's very first row, and the unit at its first point. */
  readonly first: readonly Column[];
  firstUnit = 0;
  private readonly compute: ByLine;
  private readonly unit?: ByLine;

  constructor(
    private readonly grid: Placed,
    private readonly recipe: TableRecipe,
    private readonly mayVary: readonly boolean[],
  ) {
    const { storage } = grid;
    const count = recipe.groups.reduce((a, b) => a + b);
    this.compute = asLines(recipe.compute);
    this.unit = recipe.unit && asLines(recipe.unit);
    this.variation = new Variation(count, mayVary);
    const layout = storage.layout(mayVary.with(0, false));
    this.first = Array.from({ length: count }, () => ({ layout, values: new Float64Array(layout.length) }));
    // Every process computes that row, as wide as the widest, so that all agree on what is the same.
    const [, height, width] = storage.extents;
    const widest = storage.allSlabs.find((slab) => slab.height === height && slab.width === width);
    const slab = widest ?? storage.allSlabs[0];
    const [, lines, inner] = this.boxOf(slab);
    this.sweep({ ...slab, from: 0, row: 0 }, [[0, 1], lines, inner], (buffers, i, j) => {
      if (j === 0) this.firstUnit = buffers.unit[buffers.zero];
      this.variation.look(buffers, j === lines[0]);
      for (const [c, column] of this.first.entries()) store(column, buffers, c, i, j);
      return true;
    });
  }

  private boxOf(slab: Slab): StoredBox {
    const { location, ghosts } = this.recipe;
    const span = (slot: number, from: number, to: number): [number, number] => {
      const axis = this.grid.storage.slots[slot];
      if (!this.mayVary[slot] || axis === undefined) return [0, 1];
      return axis === ghosts ? [from - HALO, to + HALO] : [from, to + Number(axis === location.axis)];
    };
    return [span(0, slab.from, slab.to), span(1, 0, slab.height), span(2, 0, slab.width)];
  }

  /** Whether any cell that the mask keeps reads the entry at a site. */
  private isRead({ index, panel }: Site): boolean {
    const { grid, recipe, mayVary } = this;
    const { mask, domain, storage } = grid;
    const panels = recipe.depends[domain.axes.length] ? [panel] : [...domain.panels.keys()];
    const readsIn = (own: number): boolean => {
      const spans = domain.panels[own].axes.map(({ cells }, a) => {
        const isPinned = a === recipe.location.axis && recipe.location.end !== undefined;
        if (!mayVary[storage.slots.indexOf(a)] && !isPinned) return [0, cells];
        return [index[a] - Number(a === recipe.location.axis), index[a] + 1];
      });
      return (
        !mask ||
        mask.keepsSome(
          own,
          spans.map(([from]) => from),
          spans.map(([, to]) => to),
        )
      );
    };
    return panels.some(readsIn);
  }

  /** A formula need have no value where cells are left out. */
  private checkFinite({ columns, zero }: LineBuffers, site: Site): void {
    const { grid, recipe } = this;
    const { length } = columns[0];
    for (let k = 0; k < length; k++) {
      k += columns.reduce((count, column) => firstNotFinite(column, k, count), length - k);
      if (k === length) return;
      site.move(innerAxis(grid), k - zero);
      const place = grid.domain.chart.describePoint(site.point);
      if (this.isRead(site))
        throw new FluxfoldError(
          `${recipe.label} is not finite at ${place}${recipe.advice ? `; ${recipe.advice}` : ""}`,
        );
      for (const column of columns) column[k] = 0;
    }
  }

  /** Computes the lines of a box, for as long as `take` accepts them. It is told their place in the arrays. */
  private sweep(slab: Slab, box: StoredBox, take: (buffers: LineBuffers, i: number, j: number) => boolean): boolean {
    const { grid, recipe, compute, unit, variation } = this;
    const [from, to] = box[2];
    const site = new Site(grid, recipe.location, recipe.frozen);
    const buffers = new LineBuffers(recipe.groups, to - from, -from);
    const units = [buffers.unit];
    const needsUnit = unit && !(variation.isSettled && variation.findings > 0);
    let goesOn = true;
    sweepLines(grid, site, slab, box, (write) => {
      if (!goesOn) return;
      if (site.isPartial) for (const column of buffers.columns) column.fill(0);
      write(compute, buffers.columns);
      if (needsUnit) write(unit, units);
      this.checkFinite(buffers, site);
      goesOn = take(buffers, site.storage[0], site.storage[1]);
    });
    return goesOn;
  }

  /** For each panel, the first on which the quantity is the same. */
  private modelPanels(): number[] {
    const { domain, topology } = this.grid;
    const { depends, location } = this.recipe;
    const mayRepeat = !depends[domain.axes.length] && !location.patches && !topology.hasParts && hasEqualPanels(domain);
    if (!mayRepeat) return [...domain.panels.keys()];
    const corner = domain.axes.map(() => 0);
    const ends = domain.panels.map((_, panel) =>
      domain.resolved.map((a) => ([0, 1] as const).map((end) => topology.at(panel, a, end, corner).side.kind)).join(),
    );
    return ends.map((kinds) => ends.indexOf(kinds));
  }

  /** The columns that are known to vary between rows; nothing as soon as a column is seen to vary in a new way. */
  attempt(): (Column | undefined)[] | undefined {
    const { grid, first, variation } = this;
    const { storage } = grid;
    const models = this.modelPanels();
    const slabs = storage.slabs.map((slab) => ({ ...slab, panel: models[slab.panel] }));
    const isLikeFirst = ({ panel, from, to }: Slab): boolean =>
      panel === slabs[0].panel && from === slabs[0].from && to === slabs[0].to;
    const repeats = slabs.length > 1 && slabs.every(isLikeFirst);
    const columns = first.map((_, c) => {
      const varies = variation.of(c);
      if (!varies[0]) return undefined;
      const layout = repeats ? storage.repeatingLayout(varies) : storage.layout(varies);
      return { layout, values: storage.allocate(layout.length) };
    });
    const firsts = first.map(({ values }) => values);
    const { origin, strides } = first[0].layout;
    const { isSettled } = variation;
    for (const slab of repeats ? slabs.slice(0, 1) : slabs) {
      const box = this.boxOf(slab);
      const isTaken = this.sweep(slab, box, (buffers, i, j) => {
        const start = origin + j * strides[1] - buffers.zero;
        if (!isSettled && variation.look(buffers, j === box[1][0], firsts, start)) return false;
        for (let c = 0; c < columns.length; c++) if (columns[c]) store(columns[c] as Column, buffers, c, i, j);
        return true;
      });
      if (!isTaken) return undefined;
    }
    return columns;
  }
}

/** Puts a line into a column, as far as that has room for it. */
function store({ layout, values }: Column, { columns, zero }: LineBuffers, c: number, i: number, j: number): void {
  const { origin, strides } = layout;
  if (j !== 0 && strides[1] === 0) return;
  const start = origin + i * strides[0] + j * strides[1];
  if (strides[2] === 0) values[start] = columns[c][zero];
  else values.set(columns[c], start - zero);
}
