import type { MessagePort } from "node:worker_threads";

/** The words of shared memory through which one helper thread is given work. */
export const [ORDERED, DONE, FAILED, CODE, ENTRY, FROM, TO, SCRATCH] = [0, 1, 2, 3, 4, 5, 6, 7];
/** Two cache lines, so that helpers do not share one. */
export const WORDS = 32;

export interface HelperData {
  readonly memory: WebAssembly.Memory;
  readonly mailbox: Int32Array;
  /** Brings compiled code in, and a failure's message out. */
  readonly port: MessagePort;
}

/** The next order usually comes within a fraction of a millisecond, sooner than a sleeping thread wakes. */
const SPINS = 200_000;

/** Waits while a word has a value. Returns false if it still has after that long. */
export function waitWhile(mailbox: Int32Array, word: number, value: number, milliseconds: number): boolean {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(mailbox, word) !== value) return true;
  while (Atomics.load(mailbox, word) === value)
    if (Atomics.wait(mailbox, word, value, milliseconds) === "timed-out") return false;
  return true;
}

export function advance(mailbox: Int32Array, word: number): void {
  Atomics.add(mailbox, word, 1);
  Atomics.notify(mailbox, word);
}
