// A process runs one kernel at a time, so all its machines share one pool of threads, however many are left unfinished.
import type { TeamFactory } from "../backend.js";
import { Pool } from "./pool.js";

/** Helpers that have had no work for so many milliseconds are ended, when the program next waits. */
const IDLE = 2000;

const pool = new Pool();
let lastUse = 0;
let watch: NodeJS.Timeout | undefined;

function close(): void {
  pool.close();
  clearInterval(watch);
  watch = undefined;
}

function closeIfIdle(): void {
  if (performance.now() - lastUse > IDLE) close();
}

function noteUse(): void {
  lastUse = performance.now();
  watch ??= setInterval(closeIfIdle, IDLE).unref();
}

export const createTeam: TeamFactory = (memory, count) => {
  // Helpers never let go of a memory, so a new machine gets new ones, and those of abandoned machines can be freed.
  if (pool.isUsed) close();
  pool.grow(count);
  noteUse();
  return {
    run(code, entry, shares, own) {
      pool.run({ code, memory }, entry, shares, own);
      noteUse();
    },
    close,
  };
};
