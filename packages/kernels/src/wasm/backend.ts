import { FluxfoldError } from "@fluxfold/errors";
import { BACKENDS, type Host } from "../backend.js";
import type { Kernel } from "../program.js";
import type { EntryPoint } from "../region.js";
import { schedule } from "../schedule.js";
import { emitModule, IMPORTS } from "./emit.js";

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): EntryPoint[] {
  return Object.values(new WebAssembly.Instance(module, { host: { memory }, math: IMPORTS }).exports) as EntryPoint[];
}

/** An engine takes at most 50,000 locals in a function, and each operation has one. */
const MOST_OPERATIONS = 40_000;

/** The bytes of a module with two doubles to a vector, and the scratch space that its kernels need. */
export function encodeKernels(
  kernels: readonly Kernel[],
  host: Host,
): { bytes: Uint8Array<ArrayBuffer>; scratch: number } {
  const schedules = kernels.map((kernel) => schedule(kernel, 2));
  for (const { loops } of schedules) {
    const operations = loops.reduce((sum, loop) => sum + loop.before.length + loop.inside.length, 0);
    if (operations > MOST_OPERATIONS)
      throw new FluxfoldError(`the equations take ${operations} operations a cell; the limit is ${MOST_OPERATIONS}`);
  }
  return { bytes: emitModule(schedules, host), scratch: Math.max(...schedules.map((plan) => plan.scratch)) };
}

/** Compiles kernels to WebAssembly. */
export const wasmBackend = BACKENDS.define({
  name: "wasm",
  compile(kernels, host) {
    const { bytes, scratch } = encodeKernels(kernels, host);
    const module = new WebAssembly.Module(bytes);
    return { entries: instantiate(module, host.memory), scratch, code: { module } };
  },
});
