import { relative, resolve } from "node:path";
import { FluxfoldError, short } from "@fluxfold/errors";
import { checkWritable } from "@fluxfold/io/node";
import { joinWorld, type World } from "@fluxfold/mpi";
import { filesBeside, HistoryFile, Output, restoreCheckpoint, saveModes } from "@fluxfold/runtime/node";
import type { Mode } from "@fluxfold/solvers";
import type { Command } from "commander";
import { explain, fail } from "./failure.js";
import { hasSchedule } from "./frames.js";
import { Keeper } from "./keeper.js";
import { freshLaunch, type Launch, launchDescriber, type RunFlags, resumedLaunch } from "./launch.js";
import { collect, command, numeric, runtimeFor, withRunOptions } from "./options.js";
import { seeThrough } from "./see-through.js";
import { outliveHangUps, Signals } from "./signals.js";
import { print, printResult, tell } from "./streams.js";
import { summary } from "./summary.js";
import { notify, warningPrinter } from "./warnings.js";

type Launcher = (plugins: string[], isFirst: boolean) => Launch;

/** Refuses a history or a file of modes that would replace another result of the run, or one of its inputs. */
function checkSeparate({ saves, histories, modes }: Launch, inputs: ReadonlySet<string>): void {
  const taken = new Set([...saves, ...inputs].map((path) => resolve(path)));
  for (const path of [...Array.from(histories, ([own]) => own), ...modes]) {
    if (taken.has(resolve(path)))
      throw new FluxfoldError("the run already reads or writes this file; name another", { file: path });
    taken.add(resolve(path));
  }
}

async function execute(flags: RunFlags, create: Launcher, world?: World): Promise<void> {
  const { runtime, plugins } = await runtimeFor(flags);
  const names = plugins.map(({ name }) => name);
  const isFirst = !world?.rank;
  const launch = create(names, isFirst);
  const { file, saves, resumed } = launch;
  if (isFirst) Output.check(runtime, [...saves, ...launch.modes]);
  if (isFirst && launch.checkpoint) checkWritable(launch.checkpoint);

  const inputs = new Set<string>();
  const loaded = await runtime.loadCase(launch.text, {
    file,
    set: launch.set,
    refine: launch.refine,
    files: filesBeside(file, inputs),
    communicator: world,
    allowsLateTimes: resumed && !resumed.hasNewTimes,
  });
  checkSeparate(launch, inputs);
  if (launch.modes.length > 0 && !loaded.problem.modes)
    throw new FluxfoldError("--save-modes needs a case that asks for some, as in modes: {count: 6}", { file });
  if (launch.isHistoryByFrame && !hasSchedule(loaded.output))
    throw new FluxfoldError("--history-by-frame needs frames; give --every", { file });
  const run = loaded.createSimulation({ backend: launch.backend, threads: flags.threads });
  for (const [path] of launch.histories) HistoryFile.check(path, run);
  if (flags.showCode) return void (isFirst && print(run.generatedCode()));
  if (resumed) restoreCheckpoint(run, resumed.checkpoint, resumed);
  const warn = warningPrinter();
  warn(run);
  if (isFirst && run.time > (loaded.problem.time?.end ?? run.time))
    notify(`warning: the checkpoint is at t = ${short(run.time)}, beyond the end, so nothing is stepped`);

  const describe = launchDescriber(launch, run, isFirst ? inputs : [], names);
  let output: Output | undefined;
  const histories: HistoryFile[] = [];
  const keeper = new Keeper(run, launch, (path) => describe(path, output?.history, histories), flags.plugin ?? []);
  const signals = new Signals();
  await keeper.reserve();
  output = await Output.open(runtime, saves, run, {
    title: loaded.title,
    picture: loaded.picture,
    hasFrames: hasSchedule(loaded.output),
    isResumable: () => keeper.hasCheckpoint,
    case: loaded.text,
    wholeGrid: loaded.wholeGrid,
    earlier: resumed?.history,
    inputs: [...inputs],
  });
  for (const [path, earlier] of launch.histories)
    histories.push(await HistoryFile.open(path, run, loaded.title, earlier));
  const { signal, failures: failed } = await seeThrough(run, {
    launch,
    frames: loaded.output,
    output,
    histories,
    keeper,
    signals,
    warn,
  });
  const failures = [...failed];
  let modes: Mode[] | undefined;
  // Modes that cannot be found do not cost the rest of the report.
  try {
    if (run.finished && loaded.problem.modes) modes = run.modes();
    const { title, picture, text, wholeGrid } = loaded;
    if (modes && launch.modes.length > 0)
      await saveModes(runtime, launch.modes, run, modes, { title, picture, case: text, wholeGrid });
  } catch (error) {
    failures.push(error);
  }
  if (isFirst) for (const failure of failures) tell(`fluxfold: ${explain(failure)}`);
  if (run.finished) {
    const report = modes ? run.report() : run.figures();
    warn(run);
    const saved =
      failures.length > 0 ? [] : [...saves, ...histories.map(({ path }) => relative(".", path)), ...launch.modes];
    const measures = run.measured.map(({ name }) => name);
    if (isFirst) printResult(flags.json ? JSON.stringify(report, null, 2) : summary(loaded, report, measures, saved));
  }
  if (failures.length > 0) process.exitCode = 1;
  else if (signal) process.exitCode = 128 + signal;
}

async function start(flags: RunFlags, create: Launcher): Promise<void> {
  outliveHangUps();
  const world = flags.mpi ? joinWorld() : undefined;
  await execute(flags, create, world).catch((error) => fail(error, world));
  world?.finish();
}

const withOutput = (target: Command): Command =>
  withRunOptions(target)
    .option(
      "--save <file>",
      "save as .csv, .png, .svg, .gif, .nc, .vts, .vtm or .pvd; {n} in a name numbers the frames; may be repeated",
      collect,
    )
    .option("--every <time>", "the time between saved frames")
    .option(
      "--history <file>",
      "write t and every measure after each step, as .csv, .png or .svg; may be repeated",
      collect,
    )
    .option("--history-by-frame", "give a history a row for each frame, and not each step")
    .option("--save-modes <file>", "save the case's eigenmodes, in any format of --save; may be repeated", collect)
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
    .option("--show-code", "print the generated kernels, and do not run")
    .action((file: string, flags: RunFlags) => start(flags, () => freshLaunch(file, flags)));
  withOutput(
    command(
      program,
      "resume <checkpoint>",
      "go on from a checkpoint, bit for bit",
      "fluxfold resume ring.checkpoint --set time.end=10",
    ),
  ).action((path: string, flags: RunFlags) =>
    start(flags, (plugins, isFirst) => resumedLaunch(path, flags, plugins, isFirst)),
  );
}
