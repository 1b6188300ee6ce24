import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../../tests/support/helpers.js";
import { room, usableCores } from "../src/node/limits.js";
import { Waiter } from "../src/node/waiter.js";

function system(files) {
  const root = scratch();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), `${text}\n`);
  }
  return root;
}

test.each([
  ["nothing to read", {}, 64],
  ["no quota", { "proc/self/cgroup": "0::/", "sys/fs/cgroup/cpu.max": "max 100000" }, 64],
  ["a container", { "proc/self/cgroup": "0::/", "sys/fs/cgroup/cpu.max": "250000 100000" }, 2],
  ["half a core", { "proc/self/cgroup": "0::/", "sys/fs/cgroup/cpu.max": "50000 100000" }, 1],
  [
    "a job within a group",
    {
      "proc/self/cgroup": "0::/job/step",
      "sys/fs/cgroup/job/cpu.max": "400000 100000",
      "sys/fs/cgroup/job/step/cpu.max": "max 100000",
    },
    4,
  ],
  [
    "the first version of control groups",
    {
      "proc/self/cgroup": "5:cpuset:/other\n4:cpu,cpuacct:/docker/abc",
      "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "300000",
      "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000",
    },
    3,
  ],
])("of 64 cores, those that can be used with %s", (_, files, cores) =>
  expect(usableCores(system(files), 64)).toBe(cores),
);

test("arrays and threads share what ulimit -v leaves", () => {
  const limited = (limit) =>
    system({
      "proc/self/limits": `Max address space  ${limit}  unlimited  bytes`,
      "proc/self/status": "VmSize:\t 1048576 kB",
    });
  expect(room(limited(5 * 2 ** 30))).toEqual({ bytes: 2 * 2 ** 30, threads: 5 });
  expect(room(limited("unlimited"))).toEqual({ bytes: Number.POSITIVE_INFINITY, threads: Number.POSITIVE_INFINITY });
});

test("a thread whose partner is not running all but stops spinning, and still tries now and then", () => {
  const waiter = new Waiter();
  const words = new Int32Array(new SharedArrayBuffer(4));
  const spun = Array.from({ length: 2000 }, () => {
    const { spins } = waiter;
    waiter.waitWhile(words, 0, 0, 0);
    return spins;
  });
  expect(spun.filter(Boolean).length).toBeLessThan(20);
  expect([spun[0], spun.slice(1000).includes(true)]).toEqual([true, true]);
});
