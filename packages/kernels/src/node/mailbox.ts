import type { MessagePort } from "node:worker_threads";
import type { Code } from "../backend.js";

/** The words of shared memory through which one helper thread is given work. */
export const ORDERED = 0;
export const DONE = 1;
export const FAILED = 2;
export const CODE = 3;
export const ENTRY = 4;
export const REGION = 5;
export const FROM = 6;
export const TO = 7;
export const SCRATCH = 8;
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
