import { short } from "@fluxfold/errors";
import { checkWritable } from "@fluxfold/io/node";
import { joinWorld, type World } from "@fluxfold/mpi";
import { filesBeside, Output, saveCheckpoint } from "@fluxfold/runtime/node";
import type { Command } from "commander";
import { drive } from "./drive.js";
import { fail } from "./failure.js";
import { freshLaunch, type Launch, type RunFlags, resumedLaunch, storedLaunch } from "./launch.js";
import { collect, command, numeric, runtimeFor, withRunOptions } from "./options.js";
import { summary } from "./summary.js";

async function execute(flags: RunFlags, create: (plugins: string[]) => Launch, world?: World): Promise<void> {
  const { runtime, plugins } = await runtimeFor(flags);
  const names = plugins.map(({ name }) => name);
  const launch = create(names);
  const { file, saves, resumed } = launch;
  const isFirst = !world?.rank;
  if (isFirst) Output.check(runtime, saves);
  if (isFirst && launch.keepsCheckpoints) checkWritable(launch.checkpoint);

  const inputs = new Set<string>();
  const loaded = await runtime.loadCase(launch.text, {
    file,
    set: launch.set,
    refine: launch.refine,
    files: filesBeside(file, inputs),
    communicator: world,
  });
  const run = loaded.createSimulation({ backend: launch.backend, threads: flags.threads });
  if (flags.showCode) return void (isFirst && console.log(run.generatedCode()));
  if (resumed) run.restore(resumed.checkpoint.snapshot);
  for (const warning of isFirst ? run.warnings : []) console.error(`warning: ${warning}`);

  const whole = world && isFirst && saves.length > 0 ? loaded.wholeGrid() : undefined;
  const output = await Output.open(runtime, saves, run, {
    title: loaded.title,
    case: loaded.text,
    whole,
    earlier: resumed,
  });
  const describe = storedLaunch(launch, inputs, { plugins: names });
  const checkpoint = (): void => {
    const snapshot = run.snapshot();
    if (isFirst) saveCheckpoint(launch.checkpoint, { snapshot, launch: describe(run.backend, output.times) });
  };
  const frames =
    loaded.output.every || loaded.output.times ? [{ ...loaded.output, observe: () => output.write(run) }] : [];
  const signal = await drive(
    run,
    frames,
    checkpoint,
    launch.keepsCheckpoints ? launch.interval : Number.POSITIVE_INFINITY,
  ).catch((error) => {
    // The frames so far show how the run went wrong. If they cannot be joined either, they stay where they are.
    try {
      output.close();
    } finally {
      fail(error, world);
    }
  });
  if (!signal && launch.keepsCheckpoints) checkpoint();
  output.close(signal ? undefined : run);
  if (signal) {
    if (isFirst) console.error(`stopped at t = ${short(run.time)}; to go on: fluxfold resume ${launch.checkpoint}`);
    process.exitCode = 128 + signal;
    return;
  }
  const report = run.report();
  if (isFirst) console.log(flags.json ? JSON.stringify(report, null, 2) : summary(loaded, report, saves));
}

async function start(flags: RunFlags, create: (plugins: string[]) => Launch): Promise<void> {
  const world = flags.mpi ? joinWorld() : undefined;
  await execute(flags, create, world).catch((error) => fail(error, world));
  world?.finish();
}

const withOutput = (target: Command): Command =>
  withRunOptions(target)
    .option(
      "--save <file>",
      "save as .csv, .png, .nc, .vts, .vtm or .pvd; {n} in a name numbers the frames; may be repeated",
      collect,
    )
    .option("--checkpoint <file>", "keep a checkpoint there (default: only on Ctrl-C, named after the case)")
    .option("--checkpoint-every <seconds>", "the time between checkpoints (default: 300)", numeric)
    .option("--mpi", "share the grid among the processes of mpirun");

export function addRun(program: Command): void {
  withOutput(
    command(
      program,
      "run <case>",
      "run a case",
      "fluxfold run ring.yaml --refine 2 --save ring.png",
      "fluxfold run ring.yaml --every 0.1 --save ring.nc",
    ),
  )
    .option("--refine <factor>", "multiply every cell count", numeric)
    .option("--every <time>", "the time between saved frames")
    .option("--show-code", "print the generated kernels, and do not run")
    .action((file: string, flags: RunFlags) => start(flags, () => freshLaunch(file, flags)));
  withOutput(
    command(
      program,
      "resume <checkpoint>",
      "go on from a checkpoint, bit for bit",
      "fluxfold resume ring.checkpoint --set time.end=10",
    ),
  ).action((path: string, flags: RunFlags) => start(flags, (plugins) => resumedLaunch(path, flags, plugins)));
}
