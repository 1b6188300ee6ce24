// Only the first process writes files. It asks the others for their cells piece by piece, so none holds the whole grid.
import { FluxfoldError } from "@fluxfold/errors";
import type { Values } from "@fluxfold/io";
import type { Grid } from "@fluxfold/mesh";

/** A request names an array and a range of its cells. In the array's place, these end the requests. */
const DONE = -1;
const FAILED = -2;
const NOTHING: Float64Array = new Float64Array(0);

/** The number of each process's first cell, and then the number of all cells. All processes must ask. */
export function startsOf({ communicator, storage: { localCells } }: Grid): Float64Array {
  const starts = new Float64Array(communicator.size + 1).fill(localCells, communicator.rank + 1);
  communicator.reduce("sum", starts);
  return starts;
}

class Gather {
  private readonly starts: Float64Array;
  private readonly peers: number[];

  constructor(
    private readonly grid: Grid,
    private readonly arrays: readonly Float64Array[],
  ) {
    this.starts = startsOf(grid);
    this.peers = Array.from({ length: grid.communicator.size }, (_, peer) => peer);
  }

  /** Every process gets the numbers that the first one gives. */
  broadcast(...request: number[]): Float64Array {
    const message = new Float64Array(3);
    message.set(request);
    this.grid.communicator.reduce("sum", message);
    return message;
  }

  /** Of values that begin at the cell `first`, those of the cells `from` up to `to`. */
  private within(values: Float64Array, first: number, from: number, to: number): Float64Array {
    return values.subarray(Math.max(from - first, 0), Math.max(to - first, 0));
  }

  fetch(array: number, from: number, to: number): Float64Array {
    const { starts, peers } = this;
    this.broadcast(array, from, to);
    const piece = new Float64Array(to - from);
    piece.set(this.within(this.arrays[array], 0, from, to));
    const outgoing = peers.map(() => NOTHING);
    const incoming = peers.map((peer) => this.within(piece, from, starts[peer], starts[peer + 1]));
    this.grid.communicator.exchange(outgoing, incoming);
    return piece;
  }

  serve(): void {
    const { communicator } = this.grid;
    const incoming = this.peers.map(() => NOTHING);
    for (;;) {
      const [array, from, to] = this.broadcast();
      if (array === DONE) return;
      if (array === FAILED) throw new FluxfoldError("the first process could not write a file");
      const share = this.within(this.arrays[array], this.starts[communicator.rank], from, to);
      communicator.exchange(incoming.with(0, share), incoming);
    }
  }
}

/**
 * Runs `work` on the first process, with the values over the whole grid of each of these arrays over the own cells. All
 * processes must call it, and if the work fails, it fails on all.
 */
export function onFirstProcess(
  grid: Grid,
  arrays: readonly Float64Array[],
  work: (whole: readonly Values[]) => void,
): void {
  const { rank, size } = grid.communicator;
  if (size === 1) {
    work(arrays);
    return;
  }
  const gather = new Gather(grid, arrays);
  if (rank > 0) {
    gather.serve();
    return;
  }
  let outcome = FAILED;
  try {
    work(arrays.map((_, array) => ({ length: grid.cells, subarray: (from, to) => gather.fetch(array, from, to) })));
    outcome = DONE;
  } finally {
    gather.broadcast(outcome);
  }
}
