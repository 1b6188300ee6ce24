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
