#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command } from "commander";
import { addCharts } from "./charts.js";
import { addCheck } from "./check.js";
import { addConverge } from "./converge.js";
import { fail } from "./failure.js";
import { addInit } from "./init.js";
import { addPlayground } from "./playground.js";
import { addRun } from "./run.js";
import { addStencil } from "./stencil.js";

const { version } = createRequire(import.meta.url)("../package.json") as { version: string };

const program = new Command("fluxfold")
  .description("Conservative finite volumes for scalars, vectors and tensors on curved grids")
  .version(version)
  .addHelpText("after", "\nExample:\n  fluxfold init case && fluxfold run case.yaml --save result.png");

for (const add of [addInit, addRun, addConverge, addCheck, addCharts, addStencil, addPlayground]) add(program);

// A reader such as `head` may close the pipe early.
process.stdout.on("error", () => process.exit());
await program.parseAsync().catch(fail);
