import { createRequire } from "node:module";
import { FluxfoldError } from "@fluxfold/errors";
import type { EntryPoint } from "../region.js";

/** The part of koffi that is used here. */
interface Koffi {
  address(array: Uint8Array): bigint;
  load(path: string, options?: { global?: boolean }): { func(prototype: string): (...args: unknown[]) => number };
}

/** koffi is an optional dependency, loaded only when C is called. */
export function loadKoffi(): Koffi {
  try {
    return createRequire(import.meta.url)("koffi");
  } catch {
    throw new FluxfoldError('calling C needs the package koffi; install it with "npm install koffi"');
  }
}

/** Loads a built library. The system may forbid that, as on a disk that is mounted with noexec. */
export function loadLibrary(path: string): ReturnType<Koffi["load"]> {
  const koffi = loadKoffi();
  try {
    return koffi.load(path);
  } catch (error) {
    const cure = "check the compiler, or set XDG_CACHE_HOME to a folder from which code may run";
    throw new FluxfoldError(`compiled C does not load (${(error as Error).message}); ${cure}`);
  }
}

/** The kernels of a built library. They work on the WebAssembly memory itself, with no copy. */
export function openLibrary(path: string, count: number, memory: WebAssembly.Memory): EntryPoint[] {
  const library = loadLibrary(path);
  let heap = new Float64Array(0);
  return Array.from({ length: count }, (_, n) => {
    const kernel = library.func(`void kernel${n}(double *, int, int, int, int, int, int, int)`);
    return (i0, i1, j0, j1, k0, k1, scratch) => {
      // Memory that grows leaves its old views empty.
      if (heap.length === 0) heap = new Float64Array(memory.buffer, 0, 1);
      kernel(heap, i0, i1, j0, j1, k0, k1, scratch);
    };
  });
}
