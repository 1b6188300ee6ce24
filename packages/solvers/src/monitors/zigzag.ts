import { type CellData, rangeOverCells } from "@fluxfold/mesh";

/** A place where a field swings up and down from cell to cell. */
export interface Zigzag {
  /** Its number in the whole grid. */
  readonly cell: number;
  readonly axis: number;
}

/** A swing counts if it takes at most this many cells, and has this fraction of the largest one near it. */
const LONGEST_SWING = 2;
const LEAST_FRACTION = 0.15;
const REACH = 8;

/** The most swings in a row among some values that are short and large. */
function swingsIn(values: readonly number[]): number {
  const swings: { size: number; cells: number }[] = [];
  for (let i = 1; i < values.length; i++) {
    const rise = values[i] - values[i - 1];
    const last = swings.at(-1);
    if (last && last.size * rise >= 0) {
      last.size += rise;
      last.cells++;
    } else swings.push({ size: rise, cells: 1 });
  }
  const largest = Math.max(...swings.filter(({ cells }) => cells <= LONGEST_SWING).map(({ size }) => Math.abs(size)));
  let run = 0;
  let most = 0;
  for (const { size, cells } of swings) {
    run = cells <= LONGEST_SWING && Math.abs(size) >= LEAST_FRACTION * largest ? run + 1 : 0;
    most = Math.max(most, run);
  }
  return most;
}

function turnAt(values: Float64Array, cells: Int32Array, n: number): number {
  const below = values[cells[n]] - values[cells[n - 1]];
  const above = values[cells[n + 1]] - values[cells[n]];
  return Math.abs(above - below) + Math.min(Math.abs(below), Math.abs(above));
}

/** Which cell of a run turns most sharply; 0 if none turns. */
function sharpestIn(values: Float64Array, cells: Int32Array): number {
  let sharpest = 0;
  let most = 0;
  for (let n = 1; n < cells.length - 1; n++) {
    const turn = turnAt(values, cells, n);
    if (!(turn > most)) continue;
    sharpest = n;
    most = turn;
  }
  return sharpest;
}

/**
 * The place of a field's sharpest turn, if at least `swings` swings lie round it and the turn is at least `fraction` of the
 * field's range. A shock, a spike or a front has fewer. All processes must ask.
 */
export function findZigzag(data: CellData, swings: number, fraction: number): Zigzag | undefined {
  const { grid } = data;
  const { storage } = grid;
  let sharpest = { turn: 0, cell: 0, slot: 2, line: [] as number[] };
  let range = 0;
  for (const values of data.components) {
    const [least, most] = rangeOverCells(grid, values);
    // A zigzag of round-off on a level field is none.
    range = Math.max(range, most - least, 1e-4 * Math.abs(most));
    for (const slot of [0, 1, 2]) {
      storage.forEachRun(slot, (cells) => {
        const n = sharpestIn(values, cells);
        const turn = n > 0 ? turnAt(values, cells, n) : 0;
        const near = cells.subarray(Math.max(n - REACH, 0), n + REACH + 1);
        if (turn > sharpest.turn)
          sharpest = { turn, cell: cells[n], slot, line: Array.from(near, (cell) => values[cell]) };
      });
    }
  }
  const { turn, cell, slot, line } = sharpest;
  const isFound = turn === rangeOverCells(grid, [turn])[1] && turn > 3 * fraction * range && swingsIn(line) >= swings;
  const [, code] = rangeOverCells(grid, [isFound ? 3 * (data.firstCell + cell) + slot : -1]);
  return code < 0 ? undefined : { cell: Math.floor(code / 3), axis: storage.slots[code % 3] as number };
}
