// A signal ends the process in the midst of a compile, where no handler of ours could run. So a temporary folder has a
// shell beside it, which waits for its input to close, as it does when this process ends in any way.
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";

/** A compiler that outlives this process may write once more, so the removal has a second try. */
const REMOVE_AT_END = 'read line; rm -rf -- "$1" || { sleep 1; rm -rf -- "$1"; }';

export interface TemporaryFolder {
  readonly path: string;
  remove(): void;
}

/** A new folder whose name begins with `prefix`, and which does not outlast this process. */
export function temporaryFolder(prefix: string): TemporaryFolder {
  const path = mkdtempSync(prefix);
  // It is detached, so that the Ctrl-C does not reach it.
  const janitor = spawn("/bin/sh", ["-c", REMOVE_AT_END, "sh", path], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  // Windows has no such shell, and there only a signal leaves the folder behind.
  janitor.on("error", () => {}).unref();
  return {
    path,
    remove() {
      rmSync(path, { recursive: true, force: true });
      janitor.kill();
    },
  };
}
