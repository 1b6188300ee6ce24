import { createRequire } from "node:module";
import { Command } from "commander";
import { addCharts } from "./charts.js";
import { addCheck } from "./check.js";
import { addConverge } from "./converge.js";
import { addDescribe } from "./describe.js";
import { fail } from "./failure.js";
import { addInit } from "./init.js";
import { addPlayground } from "./playground.js";
import { followParent, needsRelaunch, relaunch } from "./relaunch.js";
import { addRun } from "./run.js";
import { addStencil } from "./stencil.js";
import { guardStreams, print } from "./streams.js";

const { version } = createRequire(import.meta.url)("../package.json") as { version: string };

const program = new Command("fluxfold")
  .description("Conservative finite volumes for scalars, vectors and tensors on curved grids")
  .configureOutput({ writeOut: (text) => print(text.replace(/\n$/, "")) })
  .version(version)
  .addHelpText("after", "\nExample:\n  fluxfold init case && fluxfold run case.yaml --save result.png");

for (const add of [addInit, addRun, addConverge, addCheck, addCharts, addDescribe, addStencil, addPlayground])
  add(program);

async function main(): Promise<void> {
  guardStreams();
  followParent();
  if (needsRelaunch()) process.exitCode = await relaunch();
  else await program.parseAsync();
}

main().catch(fail);
