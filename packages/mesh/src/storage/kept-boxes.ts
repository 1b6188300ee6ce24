// Boxes that hold all cells that a mask keeps, and spare the kernels the larger gaps.

import type { Placed } from "./placed.js";
import type { StoredBox } from "./storage.js";

/** Gaps are spared in tiles of so many rows and entries. Each box computes the stages of a kernel anew at its edges. */
const ROWS = 16;
const ENTRIES = 16;

type Span = readonly [number, number];

/** The spans of whole tiles that hold a cell in some rows of a panel. */
function spansIn(numbers: Int32Array, first: number, lines: number, width: number): Span[] {
  const isKept = new Uint8Array(Math.ceil(width / ENTRIES));
  for (let cell = 0; cell < lines * width; cell++)
    if (numbers[first + cell] >= 0) isKept[Math.floor((cell % width) / ENTRIES)] = 1;
  const spans: Span[] = [];
  for (let to = 0; to < isKept.length; to++) {
    const from = to;
    while (isKept[to]) to++;
    if (to > from) spans.push([from * ENTRIES, Math.min(to * ENTRIES, width)]);
  }
  return spans;
}

/** Those of the cells, or of the faces across an axis. The tiles follow from the panels alone, so sums do not depend on the processes. */
export function keptBoxes({ domain, storage, mask }: Placed, facesAcross?: number): StoredBox[] {
  const grown = (slot: number, [from, to]: Span, end: number): Span => [
    from,
    to + Number(to === end && facesAcross !== undefined && storage.slots[slot] === facesAcross),
  ];
  return storage.slabs.flatMap(({ panel, from, to, row, height, width }) => {
    const { firstCell, shape } = domain.panels[panel];
    const rows = shape.length > 1 ? shape[0] : 1;
    const bands: { rows: Span; spans: Span[] }[] = [];
    for (let first = from - (from % ROWS); first < to; first += ROWS) {
      const lines = Math.min(ROWS, rows - first) * height;
      const spans = mask
        ? spansIn(mask.numbers, firstCell + first * height * width, lines, width)
        : [[0, width] as const];
      const start = String(bands.at(-1)?.spans) === String(spans) ? bands.pop()?.rows[0] : undefined;
      bands.push({ rows: [start ?? row + Math.max(first - from, 0), row + Math.min(first + ROWS, to) - from], spans });
    }
    return bands.flatMap((band) =>
      band.spans.map(
        (span): StoredBox => [
          grown(0, band.rows, row + to - from),
          grown(1, [0, height], height),
          grown(2, span, width),
        ],
      ),
    );
  });
}
