import { ExtensionPoint } from "@fluxfold/plugin";
import type { Kernel, Store } from "./program.js";
import type { EntryPoint, Share } from "./region.js";

// TypeScript declares WebAssembly only with the DOM, which a user's program need not have. These merge with its own.
declare global {
  namespace WebAssembly {
    interface Memory {
      readonly buffer: ArrayBuffer;
    }
    interface Module {}
  }
}

/** Compiled kernels in a form that can be sent to another thread. */
export type Code = { readonly module: WebAssembly.Module } | { readonly library: string; readonly count: number };

/** The memory that kernels work in. It begins with a table of 32-bit integers: where each store starts, in values. */
export interface Host {
  readonly memory: WebAssembly.Memory;
  /** The store's entry in that table. */
  slotOf(store: Store): number;
}

export interface Compiled {
  readonly entries: readonly EntryPoint[];
  /** Values of scratch space that each thread needs. */
  readonly scratch: number;
  /** Without it, the kernels run on one thread. */
  readonly code?: Code;
}

/** A way to run stencil programs. */
export interface Backend {
  readonly name: string;
  /** @internal Whether its kernels fetch the next line while they work on one. */
  readonly fetchesAhead?: boolean;
  /** Why it cannot run on this machine, and what to install; nothing if it can. */
  obstacle?(): string | undefined;
  compile(kernels: readonly Kernel[], host: Host): Compiled;
}

export const BACKENDS = new ExtensionPoint<Backend>("back end", {
  fetchesAhead: "boolean?",
  obstacle: "function?",
  compile: "function",
});

/** Threads that help the calling one. */
export interface Team {
  /** Has helper h run the entry with `shares[h]`, runs `own` meanwhile, and waits for them all. */
  run(code: Code, entry: number, shares: readonly Share[], own: () => void): void;
  /** Lets the helpers end soon, unless more work comes. */
  rest(): void;
  /** The same for good. They must not keep much memory alive meanwhile. */
  close(): void;
}

export type TeamFactory = (memory: WebAssembly.Memory, helpers: number) => Team;
