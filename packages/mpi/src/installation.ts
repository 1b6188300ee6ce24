import { spawnSync } from "node:child_process";

/**
 * Text that differs between installations of MPI: the wrapper's command line, and its header as the compiler sees it.
 * The wrapper's `--version` will not do, since every MPI answers with that of the C compiler.
 */
export function installationOf(wrapper: string): string {
  const answer = (args: string[], input = ""): string =>
    spawnSync(wrapper, args, { input, encoding: "utf8", maxBuffer: 2 ** 26 }).stdout ?? "";
  return answer(["-show"]) + answer(["-E", "-dD", "-x", "c", "-"], "#include <mpi.h>\n");
}
