import type { MessagePort } from "node:worker_threads";
import type { Code } from "../backend.js";

/** The words of shared memory through which one helper thread is given work. */
export const [ORDERED, DONE, FAILED, CODE, ENTRY, REGION, FROM, TO, SCRATCH] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
/** Two cache lines, so that helpers do not share one. */
export const WORDS = 32;

export interface HelperData {
  readonly mailbox: Int32Array;
  /** Brings jobs in, and a failure's message out. */
  readonly port: MessagePort;
}

/** Compiled kernels, and the memory that they work in. */
export interface Job {
  readonly code: Code;
  readonly memory: WebAssembly.Memory;
}

export function advance(mailbox: Int32Array, word: number): void {
  Atomics.add(mailbox, word, 1);
  Atomics.notify(mailbox, word);
}
