// Node guards each WebAssembly memory with 10 GiB of address space, which `ulimit -v` may not allow. With a flag it checks
// bounds in code instead. The flag counts only at the start, so the command starts itself again.
import { type StdioOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { addressSpace } from "@fluxfold/kernels/node";
import { STOP_SIGNALS } from "./signals.js";

const FLAG = "--disable-wasm-trap-handler";
/** Room for the few memories that a command has at one time. */
const AMPLE = 64 * 2 ** 30;

export const needsRelaunch = (): boolean => !process.execArgv.includes(FLAG) && addressSpace() < AMPLE;

/** Runs the same command with the flag, and returns its status. */
export async function relaunch(): Promise<number> {
  const stdio: StdioOptions = ["inherit", "inherit", "inherit"];
  // MPICH talks to its launcher through an inherited descriptor.
  const launcher = Number(process.env.PMI_FD);
  for (let descriptor = 3; descriptor <= launcher; descriptor++)
    stdio.push(descriptor < launcher ? "ignore" : launcher);
  stdio.push("ipc");
  const child = spawn(process.execPath, [FLAG, ...process.execArgv, ...process.argv.slice(1)], { stdio });
  for (const name of STOP_SIGNALS) process.on(name, () => child.kill(name));
  const [status, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
  return status ?? 128 + constants.signals[signal];
}

/** A command that was started again stops when the first one is killed. */
export function followParent(): void {
  if (!process.execArgv.includes(FLAG) || !process.channel) return;
  process.once("disconnect", () => process.kill(process.pid, "SIGTERM"));
  process.channel.unref();
}
