import { loadKoffi } from "./library.js";

const MADV_HUGEPAGE = 14;

let madvise: ((...args: unknown[]) => number) | null | undefined;

function findMadvise(): typeof madvise {
  try {
    return loadKoffi().load("libc.so.6").func("int madvise(void *, size_t, int)");
  } catch {
    return null;
  }
}

/**
 * Asks Linux for large pages in a memory, up to the size that it may grow to. They spare set-up most of its page faults, and
 * sweeps most address translations. Where the system will not give them, nothing happens.
 */
export function useLargePages(memory: WebAssembly.Memory, bytes: number): void {
  if (process.platform !== "linux") return;
  madvise ??= findMadvise();
  madvise?.(new Uint8Array(memory.buffer, 0, 1), bytes, MADV_HUGEPAGE);
}
