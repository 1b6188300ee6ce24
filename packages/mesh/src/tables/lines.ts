// Set-up goes through a grid line by line, along the direction in which its arrays are contiguous.

import type { Placed } from "../storage/placed.js";
import { Site, sweep } from "../storage/sites.js";
import type { Slab } from "../storage/slabs.js";
import type { StoredBox } from "../storage/storage.js";

/** Neighbouring cells or faces. Lines that have the same coordinates share the arrays. */
export interface Line {
  /** Where it lies along the other axes. */
  readonly site: Site;
  /** The axis along which it runs, and its first index along that. */
  readonly axis: number;
  readonly from: number;
  readonly coordinates: Float64Array;
  readonly widths: Float64Array;
}

/** Writes some quantities for a line into columns, from an entry on. */
export interface ByLine {
  write(line: Line, columns: readonly Float64Array[], start: number): void;
}

export const innerAxis = ({ storage }: Placed): number => storage.slots[2] as number;

export function lineOf(site: Site, axis: number, from: number, to: number): Line {
  const coordinates = new Float64Array(to - from);
  const widths = new Float64Array(to - from);
  for (let k = to - 1; k >= from; k--) {
    site.move(axis, k);
    coordinates[k - from] = site.point[axis];
    widths[k - from] = site.widths[axis];
  }
  return { site, axis, from, coordinates, widths };
}

/**
 * Moves a site to each line of a box, and visits it. The visitor may then have quantities written for the whole line. On a part
 * of a side, and where the ends of an axis are made of parts, that is done point by point; other points are left as they are.
 */
export function sweepLines(
  grid: Placed,
  site: Site,
  slab: Slab,
  [rows, lines, [from, to]]: StoredBox,
  visit: (write: (quantities: ByLine, columns: readonly Float64Array[]) => void) => void,
): void {
  const axis = innerAxis(grid);
  const { hasParts } = grid.topology;
  const isAtEnd = (a: number): boolean => a !== axis && (site.index[a] <= 0 || site.index[a] >= site.axis(a).cells - 1);
  let line: Line | undefined;
  const whole = (quantities: ByLine, columns: readonly Float64Array[]): void => {
    if (!line || hasParts) line = lineOf(site, axis, from, to);
    quantities.write(line, columns, 0);
  };
  const byPoints = (quantities: ByLine, columns: readonly Float64Array[]): void => {
    const i = site.storage[0] - slab.row + slab.from;
    const j = site.storage[1];
    const box: StoredBox = [
      [i, i + 1],
      [j, j + 1],
      [from, to],
    ];
    sweep(grid, site, slab, box, () => {
      const k = site.storage[2];
      if (site.isOnSide) quantities.write(lineOf(site, axis, k, k + 1), columns, k - from);
    });
  };
  sweep(grid, site, slab, [rows, lines, [from, from + 1]], () =>
    visit(site.isPartial || (hasParts && grid.domain.resolved.some(isAtEnd)) ? byPoints : whole),
  );
}

/** Visits the lines of this process's cells in order, with the number of each one's first. */
export function forEachCellLine(grid: Placed, time: number, visit: (line: Line, cell: number) => void): void {
  const site = new Site(grid);
  site.point[site.point.length - 1] = time;
  let cell = 0;
  let line: Line | undefined;
  grid.storage.forEachSpan((slab, i, j, from, to) => {
    const isAlike = site.panel === slab.panel && line?.from === from && line.coordinates.length === to - from;
    site.panel = slab.panel;
    if (!line || !isAlike) line = lineOf(site, innerAxis(grid), from, to);
    sweep(
      grid,
      site,
      slab,
      [
        [i, i + 1],
        [j, j + 1],
        [from, from + 1],
      ],
      () => visit(line as Line, cell),
    );
    cell += to - from;
  });
}

/** Quantities that are computed one point at a time. */
export function byPoint(compute: (site: Site) => ArrayLike<number>): ByLine {
  return {
    write({ site, axis, from, coordinates }, columns, start) {
      for (let k = 0; k < coordinates.length; k++) {
        site.storage[2] = from + k;
        site.move(axis, from + k);
        const values = compute(site);
        for (let c = 0; c < columns.length; c++) columns[c][start + k] = values[c];
      }
    },
  };
}

/** The same quantities of the faces across an axis, but zero on those without area. */
export function closedWithoutArea(axis: number, quantities: ByLine): ByLine {
  return {
    write(line, columns, start) {
      const { site, from, coordinates } = line;
      const { length } = coordinates;
      quantities.write(line, columns, start);
      const close = (first: number, last: number): void => {
        site.move(line.axis, from + first);
        if (!site.openness(axis)) for (const column of columns) column.fill(0, start + first, start + last);
      };
      // Only the ends of a line along the axis can lack area. A line across it lacks it everywhere or nowhere.
      close(0, line.axis === axis ? 1 : length);
      if (line.axis === axis) close(length - 1, length);
    },
  };
}

export const asLines = (compute: ByLine | ((site: Site) => ArrayLike<number>)): ByLine =>
  "write" in compute ? compute : byPoint(compute);
