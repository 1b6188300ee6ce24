import { FluxfoldError } from "@fluxfold/errors";
import type { World } from "@fluxfold/mpi";
import { tell } from "./streams.js";

/** What went wrong, without a stack unless FLUXFOLD_DEBUG is set. */
export function explain(error: unknown): string {
  const { message = String(error), stack = message } = (error ?? {}) as Error;
  if (process.env.FLUXFOLD_DEBUG) return stack;
  if (error instanceof FluxfoldError) return message;
  if (error instanceof RangeError && /alloc|memory|array length/i.test(message))
    return `there is not enough memory, or address space under ulimit -v, for so many cells (${message})`;
  return `unexpected failure in Fluxfold or a plugin: ${message} (FLUXFOLD_DEBUG=1 shows where)`;
}

/** Says what went wrong, and ends the process, or all MPI ranks. */
export function fail(error: unknown, world?: World): never {
  // Most faults strike all ranks at once. The others give the first a moment to speak for them.
  if (world?.rank) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
  tell(`fluxfold${world?.rank ? ` (rank ${world.rank})` : ""}: ${explain(error)}`);
  world?.abort(1);
  process.exit(1);
}
