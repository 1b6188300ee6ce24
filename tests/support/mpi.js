import { spawnSync } from "node:child_process";
import { CLI } from "./helpers.js";

/** Runs the command line under Open MPI, through shared memory and the loopback interface alone. */
export function mpi(ranks, args, cwd) {
  const asRoot = process.getuid?.() === 0 ? ["--allow-run-as-root"] : [];
  const local = [
    "--oversubscribe",
    "--bind-to",
    "none",
    "--mca",
    "pml",
    "ob1",
    "--mca",
    "btl",
    "self,vader",
    "--mca",
    "oob_tcp_if_include",
    "lo",
    "--mca",
    "mpi_yield_when_idle",
    "1",
  ];
  return spawnSync("mpirun", [...asRoot, ...local, "-n", String(ranks), process.execPath, CLI, ...args, "--mpi"], {
    cwd,
    encoding: "utf8",
    timeout: 120_000,
  });
}
