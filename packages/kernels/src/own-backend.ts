// Back ends that users bring. They are given the kernels as code, so the stencil program itself stays private.

import { FluxfoldError } from "@fluxfold/errors";
import type { Extension } from "@fluxfold/plugin";
import { BACKENDS, type Backend, type Compiled, type Host } from "./backend.js";
import { printKernels } from "./print-c.js";
import type { Kernel } from "./program.js";
import { encodeKernels } from "./wasm/backend.js";
import { IMPORTS } from "./wasm/emit.js";

/** Runs one kernel on a box of cells. Hand its seven whole numbers on to the compiled code as they are. */
export type KernelFunction = (...box: number[]) => void;

/** Some kernels to compile, in either of two languages. */
export interface KernelProgram {
  /** How many kernels there are. */
  readonly count: number;
  /** All arrays lie in it. It may grow between calls. */
  readonly memory: WebAssembly.Memory;
  /** C with `void kernelN(double *memory, int, int, int, int, int, int, int)` for each kernel N. */
  c(): string;
  /** A WebAssembly module that exports kernel N under the name N, and what it imports. */
  wasm(): {
    bytes: Uint8Array<ArrayBuffer>;
    imports: Record<string, Record<string, WebAssembly.Memory | ((...args: number[]) => number)>>;
  };
}

/** A way to compile and run kernels. It runs on one thread. */
export interface BackendDefinition {
  /** The name by which `backend` or `--backend` chooses it. */
  readonly name: string;
  /** Why it cannot run on this machine; nothing if it can. */
  obstacle?(): string | undefined;
  /** Returns a function for each kernel, in their order. */
  compile(program: KernelProgram): readonly KernelFunction[];
}

function compileWith(definition: BackendDefinition, kernels: readonly Kernel[], host: Host): Compiled {
  let scratch = 0;
  const entries = definition.compile({
    count: kernels.length,
    memory: host.memory,
    c() {
      const printed = printKernels(kernels, host);
      scratch = Math.max(scratch, printed.scratch);
      return printed.source;
    },
    wasm() {
      const encoded = encodeKernels(kernels, host);
      scratch = Math.max(scratch, encoded.scratch);
      return { bytes: encoded.bytes, imports: { host: { memory: host.memory }, math: IMPORTS } };
    },
  });
  if (entries?.length !== kernels.length)
    throw new FluxfoldError(
      `the back end ${definition.name} must return ${kernels.length} functions, one for each kernel`,
    );
  return { entries, scratch };
}

/** Defines a back end for a plugin. */
export function defineBackend(definition: BackendDefinition): Extension<Backend> {
  if (typeof definition?.compile !== "function") throw new FluxfoldError("a back end needs a function compile");
  return BACKENDS.define({ ...definition, compile: (kernels, host) => compileWith(definition, kernels, host) });
}
