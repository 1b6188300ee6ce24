// How a grid's cells are dealt out to processes, and laid out in their arrays.

/** The layers of ghost cells that every array has room for. */
export const HALO = 5;

/** The cells along the three directions of storage, of which the last is contiguous. */
export type Counts = readonly [rows: number, height: number, width: number];

/** The rows `from` up to `to` of one panel, where a row is a slice across the first direction of storage. */
export interface Slab {
  readonly panel: number;
  readonly from: number;
  readonly to: number;
  readonly height: number;
  readonly width: number;
  readonly owner: number;
  /** The row of its owner's arrays at which it starts. */
  readonly row: number;
}

export const cellsIn = ({ from, to, height, width }: Slab): number => (to - from) * height * width;

/** Gives each slab the first free row of its owner. */
export function stacked(slabs: readonly Omit<Slab, "row">[]): Slab[] {
  let row = 0;
  return slabs.map((slab, n) => {
    const before = slabs[n - 1];
    row = before?.owner === slab.owner ? row + before.to - before.from + 2 * HALO + 1 : 0;
    return { ...slab, row };
  });
}

/** Deals the rows of all panels out in order, in runs of at least `thinnest`. Cuts fall on round numbers, which multigrid can halve. */
export function partition(panels: readonly Counts[], processes: number, thinnest: number): Slab[] {
  const share = panels.reduce((cells, [rows, height, width]) => cells + rows * height * width, 0) / processes;
  const slabs: Omit<Slab, "row">[] = [];
  let before = 0;
  for (const [panel, [rows, height, width]] of panels.entries()) {
    const perRow = height * width;
    const grain = 2 ** Math.max(Math.floor(Math.log2(Math.min(share / perRow, rows) / 8)), 0);
    const cuts = [0];
    for (let owner = Math.ceil(before / share); owner * share < before + rows * perRow; owner++) {
      const cut = grain * Math.round((owner * share - before) / perRow / grain);
      if (cut - cuts[cuts.length - 1] >= thinnest && rows - cut >= thinnest) cuts.push(cut);
    }
    for (const [n, from] of cuts.entries()) {
      const to = cuts[n + 1] ?? rows;
      const owner = Math.floor((before + (perRow * (from + to)) / 2) / share);
      const last = slabs.at(-1);
      // Owners follow each other without a gap, so any that are left idle come last.
      const next = last ? Math.min(owner, last.owner + 1) : 0;
      if (last?.panel === panel && last.owner === next) slabs[slabs.length - 1] = { ...last, to };
      else slabs.push({ panel, from, to, height, width, owner: next });
    }
    before += rows * perRow;
  }
  return stacked(slabs);
}

/** Where the entries of one component lie in its array. A stride is zero along a direction in which it is constant. */
export interface Layout {
  readonly strides: readonly [number, number, number];
  readonly origin: number;
  readonly length: number;
  /** For a table that is the same on every slab, and holds only the first: the rows from one slab to the next. */
  readonly period?: number;
  /** Whether it ends with the ghost cells of the inner faces. */
  readonly hasAnnex?: boolean;
}

/** Where line j of row i starts. */
export const startOfLine = ({ origin, strides, period }: Layout, i: number, j: number): number =>
  origin + (period ? ((i + HALO) % period) - HALO : i) * strides[0] + j * strides[1];

/** Values to a cache line. Lines of cells start on one, and have room for a vector to run past their end. */
const LINE = 8;

/** The layout of an array with `shape` cells, ghost cells, and one more face; `undefined` where it does not vary. */
export function layoutOf(shape: readonly (number | undefined)[]): Layout {
  const strides: [number, number, number] = [0, 0, 0];
  let origin = 0;
  let length = 1;
  for (const slot of [2, 1, 0]) {
    const cells = shape[slot];
    if (cells === undefined) continue;
    strides[slot] = length;
    origin += length * (slot === 2 ? LINE : HALO);
    length *= slot === 2 ? LINE * Math.ceil((LINE + cells + HALO + 1) / LINE) : cells + 2 * HALO + 1;
  }
  return { strides, origin, length };
}

export const withAnnex = (layout: Layout, faces: number): Layout => ({
  ...layout,
  length: layout.length + LINE * Math.ceil((faces * (HALO + 1)) / LINE),
  hasAnnex: true,
});

/** The place in the annex of a ghost cell beyond an inner face, by its depth from 1 on. It counts from the end of a component. */
export const annexPlace = (face: number, depth: number): number => face * (HALO + 1) + depth;
