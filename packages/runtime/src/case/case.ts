import { FluxfoldError, LIMITS, type Path, short, within } from "@fluxfold/errors";
import type { PictureOptions } from "@fluxfold/io";
import type { Communicator, Grid } from "@fluxfold/mesh";
import type { SchemeOptions } from "@fluxfold/operators";
import type { Observer, Problem, Simulation, TimeOptions } from "@fluxfold/solvers";
import { constant, Definitions, type Expr, type Formula, readNumber } from "@fluxfold/symbolic";
import type { ExecutionOptions } from "../execution.js";
import type { GridOptions } from "../grid-options.js";
import { openFiles, readChartFile } from "./data-files.js";
import type { CaseFiles } from "./files.js";
import type { CaseHost } from "./host.js";
import { readMaskFiles } from "./mask-files.js";
import { type IndependentConstant, independentConstants, steeredConstants } from "./parameters.js";
import { PictureReader } from "./read-picture.js";
import { CASE_VERSION, type CaseData, checkCase } from "./schema.js";
import { CaseSource } from "./source.js";
import { readValues, type ValuesContext } from "./values.js";

/** How a case is read. */
export interface CaseOptions {
  /** The name of the file, for messages. */
  readonly file?: string;
  /** Overrides, each as `key.key=value`. */
  readonly set?: readonly string[];
  /** Multiplies every cell count. */
  readonly refine?: number;
  /** The constants that `Simulation.set` may change. With `"all"`, every plain number that the grid and the times do not need. */
  readonly parameters?: readonly string[] | "all";
  /** @internal */
  readonly files?: CaseFiles;
  /** @internal */
  readonly communicator?: Communicator;
  /** @internal Divides a given step by this, so that the error in time falls along with the error in space. */
  readonly shrinkStep?: number;
  /** @internal Lets output times lie beyond the end, as when a resume has moved the end forward. */
  readonly allowsLateTimes?: boolean;
  /** @internal Leaves out everything but the grid. */
  readonly gridOnly?: boolean;
  /** @internal Changes the values of the case once its grid stands. It gets what they are as written, and may put terms among them. */
  rewrite?(data: object, written: Problem): object;
}

/** A case file that has been read and checked. */
export interface Case {
  /** Its `title`; empty if it has none. */
  readonly title: string;
  /** Its grid, with any refinement. */
  readonly grid: Grid;
  /** Its fields, equations and settings, as `createSimulation` takes them. */
  readonly problem: Problem;
  /** When frames are saved. Without `every` or `times`, only the last state is. */
  readonly output: Pick<Observer, "every" | "times">;
  /** What its pictures show, if it says so. */
  readonly picture?: PictureOptions;
  /** The constants that `Simulation.set` may change, with their first values. */
  readonly parameters: Readonly<Record<string, number>>;
  /** @internal The constants that follow from no others. */
  readonly constants: readonly IndependentConstant[];
  /** The case as JSON, with its overrides and its refinement. */
  readonly text: string;
  /** What has been done so far to the data in its files, such as interpolating them. These are no warnings. */
  readonly notes: readonly string[];
  /** Sets the case up and compiles it. Its errors name the line and the column. */
  createSimulation(options?: ExecutionOptions): Simulation;
  /** @internal The same grid, all in this process. */
  wholeGrid(): Grid;
  /** @internal Reads another case, with the plugins of this one and from its folder. */
  variant(data: object, options?: CaseOptions): Promise<Case>;
}

/** Refuses an interval between frames that would fill a disk with them. */
function checkFrameCount(
  { every }: Case["output"],
  { start = 0, steps = 0, dt = 0, end = start + steps * dt }: TimeOptions = {},
): void {
  const count = every ? (end - start) / every : 0;
  if (count <= LIMITS.frames) return;
  const reason = `this makes ${short(count, 3)} frames, and the limit is ${LIMITS.frames}; save them less often`;
  throw new FluxfoldError(reason, { path: ["output", "every"] });
}

/** A number. A whole date in its place is a slip, and not the difference that it spells. */
function readUndated(...[formula, constants]: Parameters<typeof readNumber>): number {
  if (typeof formula === "string" && /^\s*\d{4}-\d\d-\d\d(?![\d.])/.test(formula))
    throw new FluxfoldError("a number is needed here; a date can stand only as the time of a value in a file");
  return readNumber(formula, constants);
}

function readConstants(data: CaseData): Map<string, Expr> {
  const constants = new Definitions<Expr>(["t", "pi"]);
  for (const [name, formula] of Object.entries(data.constants ?? {}))
    constants.define(name, ["constants", name], () => constant(readUndated(formula, constants)));
  return constants.all();
}

function readOutput(
  { output = {} }: CaseData,
  number: ValuesContext["number"],
  start: number,
  end = Number.POSITIVE_INFINITY,
): Case["output"] {
  const every = output.every === undefined ? undefined : number(output.every, ["output", "every"]);
  const times = output.times?.map((time, i) => number(time, ["output", "times", i]));
  if (every !== undefined && !(every > 0))
    throw new FluxfoldError("the time between frames must be positive", { path: ["output", "every"] });
  const outside = times?.findIndex((time) => time < start || time > end + 1e-12 * Math.abs(end)) ?? -1;
  if (outside >= 0) throw new FluxfoldError("this time lies outside the run", { path: ["output", "times", outside] });
  return { ...(every && { every }), ...(times && { times }) };
}

export async function loadCase(runtime: CaseHost, content: string | Uint8Array, options: CaseOptions): Promise<Case> {
  const started = performance.now();
  const source = new CaseSource(content, options.file ?? "case", options.set);
  let locate = (error: unknown): unknown => source.locate(error);
  try {
    const data = checkCase(source.data);
    const constants = readConstants(data);
    const number: ValuesContext["number"] = (formula, path) => within(path, () => readUndated(formula, constants));
    const optional = (formula: Formula | undefined, ...path: Path): number | undefined =>
      formula === undefined ? undefined : number(formula, path);
    const { refine = 1, shrinkStep = 1 } = options;
    if (!(refine > 0 && Number.isFinite(refine)))
      throw new FluxfoldError(`the refinement must be a positive number, not ${refine}`);
    const chartFile = await readChartFile(data.grid.chart, options.files);
    locate = (error) => source.locate(chartFile.locate(error));
    const { order, ...scheme } = (data.scheme ?? {}) as SchemeOptions & { order?: Formula };
    const start = optional(data.time?.start, "time", "start") ?? 0;
    const written = {
      ...data.grid,
      chart: chartFile.chart,
      refine,
      time: start,
      order: optional(order, "scheme", "order"),
    } as GridOptions;
    const notes = new Set<string>();
    const unmasked = (): Grid => runtime.gridOf(written, { constants, isBare: true });
    const without = await readMaskFiles(runtime, data.grid, unmasked, { constants, notes, files: options.files });
    const gridOptions = { ...written, without };
    const grid = runtime.gridOf(gridOptions, { constants, communicator: options.communicator });
    const files = options.gridOnly ? undefined : await openFiles(runtime, data, notes, options.files);
    const steered = steeredConstants(data, options.parameters);
    const valuesOf = (entries: CaseData): ReturnType<typeof readValues> =>
      files ? readValues(entries, { runtime, grid, constants, scheme, number, files, steered, start }) : {};
    const rewritten = options.rewrite?.(data, { ...valuesOf(data), grid, scheme }) as CaseData | undefined;
    const { until, ...values } = valuesOf(rewritten ?? data);
    const [end, steps, dt, tolerance] = (["end", "steps", "dt", "tolerance"] as const).map((key) =>
      optional(data.time?.[key], "time", key),
    );
    const absoluteOf = (given: NonNullable<typeof data.time>["atol"]): TimeOptions["atol"] =>
      typeof given === "object"
        ? Object.fromEntries(
            Object.entries(given).map(([name, value]) => [name, optional(value, "time", "atol", name) ?? 0]),
          )
        : optional(given, "time", "atol");
    const isFixed = end === undefined ? dt !== undefined : steps !== undefined;
    const time = data.time && {
      start,
      end,
      until,
      tolerance,
      atol: absoluteOf(data.time.atol),
      steps: steps && isFixed ? steps * shrinkStep : steps,
      dt: dt && dt / shrinkStep,
      stepper: data.time.stepper,
    };
    const problem: Problem = {
      ...values,
      grid,
      scheme,
      time,
      modes: data.modes && {
        count: optional(data.modes.count, "modes", "count"),
        near: optional(data.modes.near, "modes", "near"),
      },
      solver: { tolerance: optional(data.solver?.tolerance, "solver", "tolerance"), method: data.solver?.method },
    };
    const picture = data.output?.picture && new PictureReader(number).read(data.output.picture);
    // A plan is made and dropped, so that options which do not suit the case are refused before any solve or step.
    if (picture && problem.report) (await import("@fluxfold/pictures")).planPicture(grid, problem.report, picture);
    const output = readOutput(data, number, start, options.allowsLateTimes ? undefined : end);
    // With a test that ends the run, the end may lie far beyond its last frame.
    if (!options.gridOnly && !until) checkFrameCount(output, time);
    const reading = performance.now() - started;
    return {
      title: String(data.title ?? ""),
      grid,
      problem,
      output,
      picture,
      text: JSON.stringify({ refine, case: { version: CASE_VERSION, ...data } }),
      get notes() {
        return [...notes];
      },
      parameters: Object.fromEntries(
        (problem.parameters ?? []).filter(({ fixedBy }) => !fixedBy).map(({ name, value }) => [name, value]),
      ),
      constants: independentConstants(data, (name) => readNumber(name, constants)),
      wholeGrid: () => runtime.gridOf(gridOptions, { constants }),
      variant: (other, more) => loadCase(runtime, JSON.stringify(other), { files: options.files, ...more }),
      createSimulation(execution = {}) {
        try {
          return runtime.simulationOf({ ...problem, ...execution }, performance.now() - reading, { locate, notes });
        } catch (error) {
          throw locate(error);
        }
      },
    };
  } catch (error) {
    throw locate(
      error instanceof RangeError && /call stack/.test(error.message)
        ? new FluxfoldError("definitions and formulas are nested too deeply", { path: [] })
        : error,
    );
  }
}
