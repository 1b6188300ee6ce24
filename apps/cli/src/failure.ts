import { writeSync } from "node:fs";
import { FluxfoldError } from "@fluxfold/errors";
import type { World } from "@fluxfold/mpi";

/** Says what went wrong, without a stack unless FLUXFOLD_DEBUG is set, and ends the process, or all MPI ranks. */
export function fail(error: unknown, world?: World): never {
  const { message = String(error), stack } = (error ?? {}) as Error;
  const isMemory = error instanceof RangeError && /alloc|memory|array length/i.test(message);
  const unexpected = isMemory
    ? `there is not enough memory for so many cells (${message})`
    : `unexpected failure in Fluxfold or a plugin: ${message} (FLUXFOLD_DEBUG=1 shows where)`;
  // Most faults strike all ranks at once. The others give the first a moment to speak for them.
  if (world?.rank) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
  writeSync(
    2,
    `fluxfold${world?.rank ? ` (rank ${world.rank})` : ""}: ${process.env.FLUXFOLD_DEBUG ? stack : error instanceof FluxfoldError ? message : unexpected}\n`,
  );
  world?.abort(1);
  process.exit(1);
}
