// npm run bench: prints the tables of docs/performance.md.

import { availableParallelism, cpus } from "node:os";
import { Command } from "commander";
import { features } from "./features.js";
import { measureHere } from "./measure.js";
import { moving } from "./moving.js";
import type { Peers } from "./peers.js";
import { processes } from "./processes.js";
import { kernels, orders, poisson, ranks, sizes } from "./sections.js";
import { transport } from "./transport.js";

const SECTIONS = { processes, transport, kernels, sizes, features, moving, ranks, poisson, orders };

await new Command("bench")
  .description("Measures speed and memory. Run it from the project's root, on a quiet machine.")
  .argument("[sections...]", `any of ${Object.keys(SECTIONS).join(", ")} (default: all)`)
  .option("--rounds <count>", "repeats, in which all contenders take turns", Number, 3)
  .option("--py-pde <folder>", "a checkout of py-pde")
  .option("--python <command>", "the Python that runs it", "python3")
  .option("--athena <binary>", "Athena++, configured with --prob blast --coord cylindrical --flux hllc")
  .option("--baseline <binary>", "a program that prints million cell updates a second for each case, as JSON")
  .option("--other <folder>", "another build of Fluxfold, such as the last release")
  .option("--job <json>", "measure one job in this process (used by the benchmark itself)")
  .addHelpText("after", "\nExample:\n  npm run bench -- kernels --rounds 5")
  .action(async (names: string[], options: Peers & { rounds: number; job?: string }, command: Command) => {
    if (options.job) return measureHere(JSON.parse(options.job));
    const unknown = names.find((name) => !Object.hasOwn(SECTIONS, name));
    if (unknown) command.error(`there is no section "${unknown}"`);
    console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}\n`);
    for (const [name, section] of Object.entries(SECTIONS)) {
      if (names.length === 0 || names.includes(name))
        console.log(`## ${name}\n\n${section(options.rounds, options)}\n`);
    }
  })
  .parseAsync();
