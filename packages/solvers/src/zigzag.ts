import { type CellData, rangeOverCells } from "@fluxfold/mesh";

/** A place where a field swings up and down from cell to cell. */
export interface Zigzag {
  /** Its number in the whole grid. */
  readonly cell: number;
  readonly axis: number;
}

/** A swing counts if it takes at most this many cells, and has this share of the largest one near it. */
const LONGEST_SWING = 2;
const LEAST_SHARE = 0.15;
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
    run = cells <= LONGEST_SWING && Math.abs(size) >= LEAST_SHARE * largest ? run + 1 : 0;
    most = Math.max(most, run);
  }
  return most;
}

/**
 * The place of a field's sharpest turn, if at least `swings` swings lie round it and the turn is at least `share` of the
 * field's range. A shock, a spike or a front has fewer. All processes must ask.
 */
export function findZigzag(data: CellData, swings: number, share: number): Zigzag | undefined {
  const { grid } = data;
  const strides = [grid.extent(1) * grid.extent(2), grid.extent(2), 1];
  let sharpest = { turn: 0, cell: 0, slot: 2, values: data.components[0] };
  let range = 0;
  for (const values of data.components) {
    const [least, most] = rangeOverCells(grid, values);
    // A zigzag of round-off on a level field is none.
    range = Math.max(range, most - least, 1e-4 * Math.abs(most));
    for (const [slot, step] of strides.entries()) {
      const cells = grid.extent(slot);
      for (let cell = step; cell < values.length - step && cells > 2; cell++) {
        const turn = Math.min(
          Math.abs(values[cell] - values[cell - step]),
          Math.abs(values[cell + step] - values[cell]),
        );
        const bend = Math.abs(values[cell - step] - 2 * values[cell] + values[cell + step]);
        if (bend + turn <= sharpest.turn) continue;
        const index = Math.floor((data.firstCell + cell) / step) % cells;
        if (index > 0 && index < cells - 1) sharpest = { turn: bend + turn, cell, slot, values };
      }
    }
  }
  const { turn, cell, slot, values } = sharpest;
  const index = Math.floor((data.firstCell + cell) / strides[slot]) % grid.extent(slot);
  const line = Array.from({ length: 2 * REACH + 1 }, (_, k) => k - REACH)
    .filter((k) => index + k >= 0 && index + k < grid.extent(slot))
    .flatMap((k) => values[cell + k * strides[slot]] ?? []);
  const isFound = turn === rangeOverCells(grid, [turn])[1] && turn > 3 * share * range && swingsIn(line) >= swings;
  const [, code] = rangeOverCells(grid, [isFound ? 3 * (data.firstCell + cell) + slot : -1]);
  return code < 0 ? undefined : { cell: Math.floor(code / 3), axis: grid.slots[code % 3] as number };
}
