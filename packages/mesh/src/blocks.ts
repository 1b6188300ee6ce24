/** The layers of ghost cells that every array has room for. */
export const HALO = 3;

/** How the processes that share a grid talk to each other. Every process makes the same calls in the same order. */
export interface Communicator {
  readonly rank: number;
  readonly size: number;
  /** Replaces each entry by its sum, or its maximum, over the processes. */
  reduce(operation: "sum" | "max", values: Float64Array): void;
  /** Sends `outgoing[r]` to each other process r, and fills `incoming[r]` from it. */
  exchange(outgoing: readonly Float64Array[], incoming: readonly Float64Array[]): void;
}

export const SINGLE_PROCESS: Communicator = { rank: 0, size: 1, reduce() {}, exchange() {} };

/** A box of cells: the rows `from` up to `to` of one panel, where a row is a slice across the first axis with cells. */
export interface Block {
  readonly panel: number;
  readonly from: number;
  readonly to: number;
  readonly owner: number;
  /** The row of its owner's arrays at which it starts. */
  readonly row: number;
}

/** Deals the rows of all panels out to the processes, in runs of at least `thinnest` rows. */
export function partition(panels: number, rows: number, processes: number, thinnest: number): Block[] {
  const pieces = Math.max(1, Math.min(processes, Math.floor(rows / thinnest)));
  const blocks: Block[] = [];
  for (let unit = 0; unit < panels * pieces; unit++) {
    const [panel, piece] = [Math.floor(unit / pieces), unit % pieces];
    const owner = Math.floor((unit * Math.min(processes, panels * pieces)) / (panels * pieces));
    const [from, to] = [piece, piece + 1].map((cut) => Math.floor((cut * rows) / pieces));
    const last = blocks.at(-1);
    if (last?.owner !== owner) blocks.push({ panel, from, to, owner, row: 0 });
    else if (last.panel === panel) blocks[blocks.length - 1] = { ...last, to };
    else blocks.push({ panel, from, to, owner, row: last.row + last.to - last.from + 2 * HALO + 1 });
  }
  return blocks;
}

/** Where the entries of one component lie in its array. A stride is zero along a direction in which it is constant. */
export interface Layout {
  readonly strides: readonly [number, number, number];
  readonly origin: number;
  readonly length: number;
}

/** Values to a cache line. Lines of cells start on one, and have room for a vector to run past their end. */
const LINE = 8;

/** The layout of an array with `shape` cells, ghost cells, and one more face; `undefined` where it does not vary. */
export function layoutOf(shape: readonly (number | undefined)[]): Layout {
  const strides: [number, number, number] = [0, 0, 0];
  let [origin, length] = [0, 1];
  for (const slot of [2, 1, 0]) {
    const cells = shape[slot];
    if (cells === undefined) continue;
    strides[slot] = length;
    origin += length * (slot === 2 ? LINE : HALO);
    length *= slot === 2 ? LINE * Math.ceil((LINE + cells + HALO + 1) / LINE) : cells + 2 * HALO + 1;
  }
  return { strides, origin, length };
}
