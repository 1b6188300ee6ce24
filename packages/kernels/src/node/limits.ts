// How much of the machine this process may use. Node counts the cores, but not a container's or a batch job's limits.
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";

/** The address space that one more thread reserves. */
const SPACE_OF_A_THREAD = 2 ** 28;

function textOf(...path: string[]): string {
  try {
    return readFileSync(join(...path), "utf8");
  } catch {
    return "";
  }
}

/** The quota of one control group, in cores: version 2 has both numbers in one file, and version 1 in two. */
function quotaIn(folder: string): number {
  const text = textOf(folder, "cpu.max") || textOf(folder, "cpu.cfs_quota_us") + textOf(folder, "cpu.cfs_period_us");
  const [quota, period] = text.split(/\s+/).map(Number);
  return quota > 0 && period > 0 ? quota / period : Number.POSITIVE_INFINITY;
}

/** The tightest CPU quota of this process's control group and of those above it, in cores. */
function cpuQuota(root: string): number {
  let least = Number.POSITIVE_INFINITY;
  for (const [, controllers, group] of textOf(root, "proc/self/cgroup").matchAll(/^\d+:([^:\n]*):(\/.*)$/gm)) {
    if (controllers !== "" && !controllers.split(",").includes("cpu")) continue;
    for (let path = group; ; path = dirname(path)) {
      least = Math.min(least, quotaIn(join(root, "sys/fs/cgroup", controllers && "cpu", path)));
      if (path === "/") break;
    }
  }
  return least;
}

/** The bytes of address space that `ulimit -v` allows. */
export function addressSpace(root = "/"): number {
  const limit = /^Max address space +(\d+)/m.exec(textOf(root, "proc/self/limits"));
  return limit ? Number(limit[1]) : Number.POSITIVE_INFINITY;
}

/** The bytes of address space that are left. The arrays of a run may take half, and its threads a quarter. */
function freeSpace(root: string): number {
  const limit = addressSpace(root);
  if (!Number.isFinite(limit)) return limit;
  const kilobytes = /^VmSize:\s+(\d+)/m.exec(textOf(root, "proc/self/status"))?.[1] ?? 0;
  return Math.max(0, limit - 1024 * Number(kilobytes));
}

/** What a run that is set up now has room for. */
export function room(root = "/"): { bytes: number; threads: number } {
  const free = freeSpace(root);
  return { bytes: free / 2, threads: 1 + Math.floor(free / 4 / SPACE_OF_A_THREAD) };
}

/** The threads that can run at the same time, by what the file system at `root` says of the limits. */
export function usableCores(root = "/", cores = availableParallelism()): number {
  return Math.max(1, Math.floor(Math.min(cores, cpuQuota(root))));
}
