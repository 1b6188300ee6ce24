import { type Access, accessOf, type Box, type Store } from "@fluxfold/kernels";
import type { Storage, Table } from "@fluxfold/mesh";
import { compileLines, type Expr, leavesOf } from "@fluxfold/symbolic";

const readOf = (leaf: Expr): Access & { source: Store } => accessOf(leaf) as Access & { source: Store };

/** A table that an expression reads, and a function that gives where it does so at the start of a line. */
function readerOf(leaf: Expr): { values: Float64Array; start(i: number, j: number): number } {
  const { source, offset } = readOf(leaf);
  return {
    values: source.initial as Float64Array,
    start: (i, j) => source.placeOf(0, [i + offset[0], j + offset[1], offset[2]]),
  };
}

/**
 * An expression of tables as one table, which is kept only along the directions where one of them varies. It covers some `boxes`;
 * or if nothing varies between rows, those of `oneRow`.
 */
export function folded(storage: Storage, expr: Expr, boxes: readonly Box[], oneRow: readonly Box[]): Table {
  const leaves = leavesOf([expr]);
  const varies = [0, 1, 2].map((slot) => leaves.some((leaf) => readOf(leaf).source.varies(slot)));
  const byRow = leaves.map((leaf) => readOf(leaf).source).filter((source) => source.varies(0));
  const repeats = varies[0] && byRow.every(({ layout }) => layout.period);
  const layout = repeats ? storage.repeatingLayout(varies) : storage.layout(varies);
  const values = storage.allocate(layout.length);
  const moving = leaves.filter((leaf) => readOf(leaf).source.varies(2));
  const fixed = leaves.filter((leaf) => !moving.includes(leaf));
  const formula = compileLines([expr], { fixed, moving });
  const [numbers, lines] = [fixed, moving].map((list) => list.map(readerOf));
  const { origin, strides } = layout;
  for (const [[from, to], middle, inner] of varies[0] ? boxes.slice(0, repeats ? 1 : undefined) : oneRow) {
    for (let i = from; i < to; i++) {
      for (let j = 0; j < (varies[1] ? middle[1] : 1); j++) {
        const inputs = {
          fixed: numbers.map((table) => table.values[table.start(i, j)]),
          moving: lines.map((table) => table.values.subarray(table.start(i, j))),
        };
        formula(inputs, varies[2] ? inner[1] : 1, [values], origin + i * strides[0] + j * strides[1]);
      }
    }
  }
  return { layout, values };
}
