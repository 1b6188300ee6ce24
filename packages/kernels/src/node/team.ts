// A process runs one kernel at a time, so all its machines share one pool of threads, however many are left unfinished.
import type { TeamFactory } from "../backend.js";
import { addressSpace } from "./limits.js";
import { Pool } from "./pool.js";

/** Milliseconds without work after which helpers are ended: those of an unfinished run, and those that a run has left. */
const IDLE = 2000;
const LEFT = 100;
/**
 * Helpers never let go of a memory, so they are replaced once they hold this much. Replacing them after every small run
 * would cost more: Node clears up after a thread only when the program next waits.
 */
const MOST_BYTES = 2 ** 26;
const MOST_MEMORIES = 32;

const pool = new Pool();
let timer: NodeJS.Timeout | undefined;
let patience = 0;
let lastUse = 0;

function isLaden(): boolean {
  const memories = [...pool.memories];
  const bytes = memories.reduce((total, memory) => total + memory.buffer.byteLength, 0);
  return bytes > MOST_BYTES || memories.length >= (Number.isFinite(addressSpace()) ? 1 : MOST_MEMORIES);
}

function closeIfIdle(): void {
  if (performance.now() - lastUse < patience) return;
  pool.close();
  clearInterval(timer);
  timer = undefined;
}

function closeAfter(milliseconds: number): void {
  lastUse = performance.now();
  patience = milliseconds;
  timer ??= setInterval(closeIfIdle, LEFT).unref();
}

export const createTeam: TeamFactory = (memory, count) => {
  if (isLaden()) pool.close();
  pool.grow(count);
  closeAfter(IDLE);
  return {
    run(code, entry, shares, own) {
      pool.run({ code, memory }, entry, shares, own);
      closeAfter(IDLE);
    },
    rest: () => closeAfter(LEFT),
    close() {
      if (isLaden()) pool.close();
      closeAfter(LEFT);
    },
  };
};
