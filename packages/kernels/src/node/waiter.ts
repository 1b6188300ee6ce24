/** The next order usually comes within a fraction of a millisecond, sooner than a sleeping thread wakes. */
const SPINS = 200_000;
/** After this many more misses than hits, only one wait in 2^9 begins with spinning. */
const MOST_MISSES = 9;

/**
 * Waits on words of shared memory. It spins first while that pays. On a crowded machine the other thread is often not
 * running, and spinning only keeps it from a core: so each miss doubles the number of waits that go straight to sleep.
 */
export class Waiter {
  private misses = 0;
  private skips = 0;

  /** Whether the next wait will begin with spinning. */
  get spins(): boolean {
    return this.skips === 0;
  }

  private spin(words: Int32Array, word: number, value: number): void {
    let spin = 0;
    while (spin < SPINS && Atomics.load(words, word) === value) spin++;
    if (spin < SPINS) this.misses = Math.max(this.misses - 1, 0);
    else {
      this.skips = 2 ** this.misses - 1;
      this.misses = Math.min(this.misses + 1, MOST_MISSES);
    }
  }

  /** Waits while a word has a value. Returns false if it still has after that long. */
  waitWhile(words: Int32Array, word: number, value: number, milliseconds: number): boolean {
    if (Atomics.load(words, word) !== value) return true;
    if (this.spins) this.spin(words, word, value);
    else this.skips--;
    while (Atomics.load(words, word) === value)
      if (Atomics.wait(words, word, value, milliseconds) === "timed-out") return false;
    return true;
  }
}
