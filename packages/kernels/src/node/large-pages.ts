import { loadKoffi } from "./library.js";

const MADV_HUGEPAGE = 14;
/** The advice must start on a page, and none is larger than this. */
const PAGE = 65536n;

let madvise: ((...args: unknown[]) => number) | null | undefined;

function findMadvise(): typeof madvise {
  try {
    return loadKoffi().load("libc.so.6").func("int madvise(uintptr_t, size_t, int)");
  } catch {
    return null;
  }
}

/**
 * Asks Linux for large pages from the start of a buffer on. They spare set-up most of its page faults, and sweeps most address
 * translations. Where the system will not give them, nothing happens.
 */
export function useLargePages(buffer: ArrayBufferLike, bytes = buffer.byteLength): void {
  if (process.platform !== "linux") return;
  madvise ??= findMadvise();
  const start = madvise && loadKoffi().address(new Uint8Array(buffer, 0, 1));
  if (start) madvise?.(start + PAGE - (start % PAGE), bytes - Number(PAGE), MADV_HUGEPAGE);
}
