import { extname, resolve } from "node:path";
import { FluxfoldError, LIMITS, short } from "@fluxfold/errors";
import { Field } from "@fluxfold/forms";
import {
  type Frame,
  fixedGeometryOf,
  movingPositionsOf,
  type PictureOptions,
  type Sink,
  type Values,
  WRITERS,
  type Writer,
} from "@fluxfold/io";
import { checkWritable, saveFile } from "@fluxfold/io/node";
import { CellData, type Grid } from "@fluxfold/mesh";
import type { Simulation } from "@fluxfold/solvers";
import type { Runtime } from "../runtime.js";
import { geometryWithGaps, withGaps } from "./gaps.js";
import { onFirstProcess } from "./gather.js";
import { isPicture, needsFrames, showsHistory } from "./picture-writers.js";
import { NUMBER, Series, type SeriesRecord } from "./series.js";

/** @internal The frames of a run so far, and what each path holds of them. */
export interface History {
  readonly times: readonly number[];
  readonly series: ReadonlyMap<string, SeriesRecord>;
}

/** @internal What is saved of a run. */
export type Saved = Pick<Simulation, "grid" | "time" | "names" | "problem" | "accounts" | "measures" | "measured"> & {
  get(name: string): Field;
};

export interface OutputOptions {
  readonly title?: string;
  readonly picture?: PictureOptions;
  /** @internal Whether frames will come before the last state. By default they may. */
  readonly hasFrames?: boolean;
  /** @internal Whether the run leaves a checkpoint. */
  isResumable?(): boolean;
  /** @internal */
  readonly case?: string;
  /** @internal Makes the whole grid, where the run's is shared among processes. */
  wholeGrid?(): Grid;
  /** @internal The frames from before a checkpoint. */
  readonly earlier?: History;
  /** @internal The files that the case reads. */
  readonly inputs?: readonly string[];
}

/** One path. Only the first process has them. */
interface Destination {
  readonly sink: Sink;
  readonly series?: Series;
  /** The run's own grid, unless that is shared and the format needs all cells at once, or it has gaps and the format is no picture. */
  readonly grid: Grid;
  readonly isPicture: boolean;
  /** What has gone wrong with a picture. It takes no more frames, and the run goes on. */
  failure?: unknown;
}

function writeTo(destination: Destination, frame: Frame): void {
  try {
    if (!destination.failure) (destination.series ?? destination.sink).write(frame);
  } catch (error) {
    if (!destination.isPicture) throw error;
    destination.failure = error;
  }
}

function closeOne({ sink, series, failure }: Destination): void {
  (series ?? sink).close?.();
  if (failure) throw failure;
}

function writerFor(runtime: Runtime, path: string): Writer {
  try {
    return runtime.registry.find(WRITERS, extname(path).slice(1));
  } catch (error) {
    throw error instanceof FluxfoldError ? error.amended(error.reason, { file: path }) : error;
  }
}

function ranksOf({ names, problem }: Saved): number[] {
  const solved = (problem.equations ?? []).map(({ field }) => field);
  const shown = [...(problem.report ?? []), ...Object.values(problem.model?.variables ?? {}), ...solved];
  return names.map((name) => shown.find((term) => term.name === name)?.rank ?? 0);
}

/** A measure is one flat colour, so a picture shows it only if it is asked for, or if there is nothing else. */
function withoutMeasures({ names, measured }: Saved, picture?: PictureOptions): PictureOptions | undefined {
  const fields = names.filter((name) => !measured.some((measure) => measure.name === name));
  return picture?.fields || fields.length === 0 || measured.length === 0 ? picture : { ...picture, fields };
}

function takesFrames(writer: Writer, path: string, grid: Grid, { picture, hasFrames = true }: OutputOptions): boolean {
  if (writer.series || path.includes(NUMBER)) return true;
  return showsHistory(writer, grid) && (hasFrames || needsFrames(writer, picture));
}

/** Refuses a run that is too large for a format that is written from the whole grid in one process. */
function checkFitsOneProcess(run: Saved, path: string): void {
  const { grid } = run;
  const components = ranksOf(run).map((rank) => 3 ** rank);
  const bytes = 8 * grid.cells * components.reduce((a, b) => a + b, 0);
  if (grid.cells <= LIMITS.cells && bytes <= LIMITS.memoryBytes) return;
  throw new FluxfoldError(
    `this format is written by one process, which cannot hold the fields on ${short(grid.cells)} cells; save as .nc or .csv`,
    { file: path },
  );
}

/** The same frame on the whole grid. */
function gathered(frame: Frame, grid: Grid, columns: readonly Values[]): Frame {
  const components = columns.slice(1);
  const fields = frame.fields.map(({ rank, name, boundaries }) => {
    const data = new CellData(grid, rank, frame.time);
    for (const values of data.components) values.set((components.shift() as Values).subarray(0, grid.cells));
    return new Field(data, name, boundaries);
  });
  return {
    ...frame,
    grid: grid.at(frame.time),
    fields,
    columns: [columns[0], ...fields.flatMap((field) => field.components)],
  };
}

/** Acts on every item, and then throws the first failure. One file that cannot be written does not cost the others. */
function tryEach<T>(items: readonly T[], action: (item: T) => void): void {
  const failures: unknown[] = [];
  for (const item of items) {
    try {
      action(item);
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}

/** The files that a run is saved in. `.nc`, `.pvd`, `.gif` and paths with `{n}` take every frame; most others the last. */
export class Output {
  /** The times of the frames so far. */
  readonly times: number[];
  /** @internal Whether a file could not be written. All processes agree on that. */
  hasFailed = false;
  /** @internal Whether a picture needs frames, though the case may ask for none. */
  needsFrames = false;
  private readonly destinations: Destination[] = [];
  private isClosed = false;

  private constructor(
    private readonly grid: Grid,
    private readonly options: OutputOptions,
    /** Whether some path takes every frame, takes them in the order of time, and takes the last state. */
    private readonly wants: { frames: boolean; order: boolean; lastState: boolean },
  ) {
    this.times = [...(options.earlier?.times ?? [])];
    this.write = this.write.bind(this);
    this.close = this.close.bind(this);
  }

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
    run: Saved,
    options: OutputOptions = {},
  ): Promise<Output> {
    const { grid } = run;
    const writers = paths.map((path) => writerFor(runtime, path));
    const order = writers.some((writer) => writer.series);
    const frames = paths.some((path, n) => takesFrames(writers[n], path, grid, options));
    const output = new Output(grid, options, { frames, order, lastState: paths.length > 0 });
    output.needsFrames = writers.some((writer) => needsFrames(writer, options.picture));
    try {
      if (grid.communicator.rank === 0) await output.openAll(runtime, paths, run);
      if (writers.some((writer) => writer.streams && writer.series)) {
        onFirstProcess(grid, fixedGeometryOf(grid), (geometry) => {
          for (const { sink } of output.destinations) sink.begin?.(geometryWithGaps(grid, geometry));
        });
      }
    } catch (error) {
      for (const destination of output.destinations) destination.series?.release();
      throw error;
    }
    return output;
  }

  private async openAll(runtime: Runtime, paths: readonly string[], run: Saved): Promise<void> {
    const { options, times } = this;
    const { names } = run;
    Output.check(runtime, paths);
    let whole: Grid | undefined;
    // Pictures come last, so that no other file waits for them, or is lost with them.
    const turnOf = (path: string): number => Number(isPicture(writerFor(runtime, path)));
    const distinct = [...new Map(paths.map((given) => [resolve(given), given])).values()];
    for (const path of distinct.sort((a, b) => turnOf(a) - turnOf(b))) {
      const writer = writerFor(runtime, path);
      let { grid } = run;
      if (grid.communicator.size > 1 && !writer.streams) {
        checkFitsOneProcess(run, path);
        whole ??= options.wholeGrid?.();
        grid = whole ?? grid;
      }
      if (grid.mask && !isPicture(writer)) grid = run.grid.unmasked;
      const picture = withoutMeasures(run, options.picture);
      const target = { path, grid, names, ranks: ranksOf(run), title: options.title, picture };
      const record = options.earlier?.series.get(resolve(path));
      const series = takesFrames(writer, path, grid, options)
        ? await Series.open(writer, { ...target, case: options.case, times, record, inputs: options.inputs ?? [] })
        : undefined;
      const sink = series?.sink ?? (await writer.open({ ...target, earlier: [], save: saveFile }));
      this.destinations.push({ sink, series, grid, isPicture: isPicture(writer) });
    }
  }

  /** @internal Paths are absolute. */
  get history(): History {
    const series = this.destinations.flatMap((destination) => destination.series ?? []);
    return { times: this.times, series: new Map(series.map(({ path, record }) => [resolve(path), record])) };
  }

  private writing(arrays: readonly Float64Array[], work: (whole: readonly Values[]) => void): void {
    try {
      onFirstProcess(this.grid, arrays, work);
    } catch (error) {
      this.hasFailed = true;
      throw error;
    }
  }

  private writeFrame(run: Saved, destinations: readonly Destination[]): void {
    const { title = "", case: text = "" } = this.options;
    const fields = run.names.map((name) => run.get(name));
    const placed = run.grid.at(run.time);
    const frame: Frame = {
      title,
      case: text,
      grid: placed,
      time: run.time,
      fields,
      ledger: run.accounts(),
      measures: run.measures(),
    };
    const arrays = [placed.volumes, ...fields.flatMap((field) => field.components)];
    this.writing([...arrays, ...movingPositionsOf(placed)], (whole) => {
      const columns = whole.slice(0, arrays.length);
      const positions = whole.slice(arrays.length);
      const frames = new Map<Grid, Frame>([[this.grid, { ...frame, columns, positions }]]);
      const frameOn = (grid: Grid): Frame => {
        const own = grid.cells > this.grid.cells ? columns.map((values) => withGaps(this.grid, values)) : columns;
        if (!frames.has(grid)) frames.set(grid, gathered(frame, grid, own));
        return frames.get(grid) as Frame;
      };
      tryEach(destinations, (destination) => writeTo(destination, frameOn(destination.grid)));
    });
  }

  private save(run: Saved, isLast: boolean): void {
    if (this.isClosed) throw new FluxfoldError("this output has been closed");
    const last = this.times.at(-1) ?? Number.NEGATIVE_INFINITY;
    if (run.time < last && this.wants.order) {
      throw new FluxfoldError(
        `the series has a frame at t = ${short(last)}, so one at t = ${short(run.time)} is of another run or branch; open a new output`,
      );
    }
    const isNew = run.time !== last;
    const due = this.destinations.filter(
      ({ series }) => (series && isNew) || (isLast && (series?.stepBackIfEmpty() ?? true)),
    );
    if (isLast ? this.wants.lastState : this.wants.frames && isNew) this.writeFrame(run, due);
    for (const { series } of due) series?.commit();
    if (isNew) this.times.push(run.time);
    if (isLast) for (const { sink } of this.destinations) sink.markComplete?.();
  }

  /** Adds the present state to the series. */
  write(run: Simulation): void {
    this.save(run, false);
  }

  /** @internal Completes the files without a word to the other processes, which may not have failed as this one has. */
  complete(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    tryEach(this.destinations, closeOne);
    if (!this.hasFailed && !this.options.isResumable?.()) for (const { sink } of this.destinations) sink.tidy?.();
  }

  /** Completes the files. Given the run, it first saves its last state. */
  close(run?: Simulation): void {
    this.closeWith(run);
  }

  /** @internal */
  closeWith(run?: Saved): void {
    if (this.isClosed) return;
    // Where the run itself fails, the other processes may not come here, so they must not be waited for.
    let isInStep = false;
    const saveLast = (): void => {
      if (run) this.save(run, true);
      isInStep = true;
    };
    const finish = (): void => {
      if (isInStep || this.hasFailed) this.writing([], () => this.complete());
      else this.complete();
    };
    tryEach([saveLast, finish], (stage) => stage());
  }
}
