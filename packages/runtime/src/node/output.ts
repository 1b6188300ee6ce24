import { extname } from "node:path";
import { FluxfoldError } from "@fluxfold/errors";
import { type Frame, type Sink, type Target, WRITERS, type Writer } from "@fluxfold/io";
import { checkWritable, saveFile } from "@fluxfold/io/node";
import { CellData, type Grid } from "@fluxfold/mesh";
import { Field } from "@fluxfold/operators";
import type { Simulation } from "@fluxfold/solvers";
import type { Runtime } from "../runtime.js";

/** In a path, this stands for the number of the frame. */
const NUMBER = "{n}";

export interface OutputOptions {
  readonly title?: string;
  /** @internal */
  readonly case?: string;
  /** @internal The whole grid, where the run's is shared among processes. */
  readonly whole?: Grid;
  /** @internal The times of the frames from before a checkpoint, and the paths that hold them. */
  readonly earlier?: { readonly times: readonly number[]; readonly paths: readonly string[] };
}

function writerFor(runtime: Runtime, path: string): Writer {
  try {
    return runtime.registry.find(WRITERS, extname(path).slice(1));
  } catch (error) {
    throw error instanceof FluxfoldError ? new FluxfoldError(error.reason, { file: path }) : error;
  }
}

/** The files that a run is saved in. `.nc`, `.pvd` and paths with `{n}` take every frame; others only the last. */
export class Output {
  private constructor(
    private readonly sinks: readonly { sink: Sink; isSeries: boolean }[],
    private readonly options: OutputOptions,
    private readonly isWanted: { series: boolean; any: boolean },
    /** The times of the frames so far. */
    readonly times: number[],
  ) {}

  /** @internal Refuses unknown formats, and paths that cannot be written. */
  static check(runtime: Runtime, paths: readonly string[]): void {
    for (const path of paths) {
      writerFor(runtime, path);
      checkWritable(path);
    }
  }

  /** @internal */
  static async open(
    runtime: Runtime,
    paths: readonly string[],
    run: Simulation,
    options: OutputOptions = {},
  ): Promise<Output> {
    const isFirst = run.grid.communicator.rank === 0;
    if (isFirst) Output.check(runtime, paths);
    const times = [...(options.earlier?.times ?? [])];
    const takesSeries = (path: string): boolean => writerFor(runtime, path).series === true || path.includes(NUMBER);
    const sinks = [];
    for (const path of isFirst ? new Set(paths) : []) {
      const writer = writerFor(runtime, path);
      if (writer.series && path.includes(NUMBER))
        throw new FluxfoldError(`this format holds a whole series, so it takes no ${NUMBER}`, { file: path });
      const earlier = options.earlier?.paths.includes(path) ? [...times] : [];
      const save: Target["save"] = (name, content) =>
        saveFile(name.replaceAll(NUMBER, String(times.length).padStart(4, "0")), content);
      const sink = await writer.open({ path, grid: options.whole ?? run.grid, names: run.names, earlier, save });
      sinks.push({ sink, isSeries: takesSeries(path) });
    }
    return new Output(sinks, options, { series: paths.some(takesSeries), any: paths.length > 0 }, times);
  }

  private frameOf(run: Simulation): Frame {
    const { title = "", case: text = "", whole: grid = run.grid } = this.options;
    const whole = (field: Field): Field => {
      const components = field.data.gather();
      return grid === run.grid || run.grid.communicator.rank > 0
        ? field
        : new Field(new CellData(grid, field.rank).setFromWhole(components), field.name, field.boundaries);
    };
    return {
      title,
      case: text,
      grid,
      time: run.time,
      fields: run.names.map((name) => whole(run.get(name))),
      ledger: run.accounts(),
    };
  }

  private save(run: Simulation, isLast: boolean): void {
    const isNew = this.times.at(-1) !== run.time;
    if (isLast ? this.isWanted.any : this.isWanted.series && isNew) {
      const frame = this.frameOf(run);
      for (const { sink, isSeries } of this.sinks) if (isSeries ? isNew : isLast) sink.write(frame);
    }
    if (isNew) this.times.push(run.time);
  }

  /** Adds the present state to the series. */
  write(run: Simulation): void {
    this.save(run, false);
  }

  /** Completes the files. Given the run, it first saves its last state. */
  close(run?: Simulation): void {
    try {
      if (run) this.save(run, true);
    } finally {
      for (const { sink } of this.sinks) sink.close?.();
    }
  }
}
