// The entry "fluxfold", for Node.

import { encodeMatrixMarket, type Mesh, type PictureOptions } from "@fluxfold/io";
import { saveFile } from "@fluxfold/io/node";
import type { Grid } from "@fluxfold/mesh";
import type { SparseMatrix } from "@fluxfold/operators";
import type { Plugin } from "@fluxfold/plugin";
import { type Case, type CaseOptions, createRuntime as create, type Runtime, readPicture } from "@fluxfold/runtime";
import * as node from "@fluxfold/runtime/node";
import type { ModeOptions, Simulation } from "@fluxfold/solvers";

export type { Output, Result } from "@fluxfold/runtime/node";
export * from "./common.js";

/** Fluxfold with further plugins, whose charts, models and schemes can then be used by name. */
export const createRuntime = (plugins: readonly Plugin[] = []): Runtime => create(plugins, node.nodePlatform);

const standard = createRuntime();

export const {
  createChart,
  createGrid,
  createModel,
  createSimulation,
  derive,
  evaluate,
  linearOperator,
  loadCase,
  simulate,
} = standard;

/** Where plugins come from; by default only the built-in ones are there. */
interface WithRuntime {
  readonly runtime?: Runtime;
}

/** Reads a case file, and the files that it names. */
export async function loadCaseFile(
  path: string,
  { runtime = standard, ...options }: CaseOptions & WithRuntime = {},
): Promise<Case> {
  return node.loadCaseFile(runtime, path, options);
}

/** What files hold besides the run. */
interface SaveOptions extends WithRuntime {
  readonly title?: string;
  /** What `.png`, `.svg` and `.gif` files show, as under `output.picture` in a case. */
  readonly picture?: PictureOptions;
}

async function open(
  run: Simulation,
  paths: readonly string[],
  options: SaveOptions,
  hasFrames: boolean,
): Promise<node.Output> {
  const { runtime = standard, title, picture } = options;
  return node.Output.open(runtime, paths, run, { title, picture: picture && readPicture(picture), hasFrames });
}

/** Opens files for the frames of a run. Call `write` from an observer, and `close(run)` at the end. */
export function openOutput(run: Simulation, paths: readonly string[], options: SaveOptions = {}): Promise<node.Output> {
  return open(run, paths, options, true);
}

/** Saves the present state of a run, in the format that the path ends with. */
export async function save(run: Simulation, path: string, options: SaveOptions = {}): Promise<void> {
  (await open(run, [path], options, false)).close(run);
}

/** Opens a .csv, .png or .svg file for the measures of a run over time. Call `write` from an observer, and `close` at the end. */
export function openHistory(
  run: Simulation,
  path: string,
  { title }: Pick<SaveOptions, "title"> = {},
): Promise<node.HistoryFile> {
  return node.HistoryFile.open(path, run, title);
}

/** Saves eigenmodes of a run, in the format that the path ends with. The field c of the first is c_1, and its imaginary part c_1_im. */
export function saveModes(
  run: Simulation,
  path: string,
  options: SaveOptions & { readonly modes?: ModeOptions } = {},
): Promise<void> {
  const { runtime = standard, title, picture } = options;
  return node.saveModes(runtime, [path], run, run.modes(options.modes), {
    title,
    picture: picture && readPicture(picture),
  });
}

/** Opens a NetCDF result. That of a case knows its grid; that of a program must be given it. */
export function readResult(
  path: string,
  { runtime = standard, grid }: { readonly grid?: Grid } & WithRuntime = {},
): Promise<node.Result> {
  return node.readResult(runtime, path, { grid });
}

/** Saves a sparse matrix, or a vector such as an operator's offset, in Matrix Market format. */
export function saveMatrix(value: SparseMatrix | Float64Array, path: string): void {
  saveFile(path, encodeMatrixMarket(value));
}

/** Saves all that a run needs to go on bit for bit. */
export function saveCheckpoint(run: Simulation, path: string): void {
  node.withCheckpoint(run, (saveAs) => saveAs(path));
}

/** Puts a newly created simulation of the same problem into the state of a checkpoint. Another grid is refused. */
export function restoreCheckpoint(run: Simulation, path: string): Simulation {
  node.restoreCheckpoint(run, node.readCheckpoint(path));
  return run;
}

/** Reads a structured mesh in PLOT3D, CGNS or VTK, as the `chart` of a grid. Two layers of a plane mesh are taken in that `dimension`. */
export function readMesh(path: string, { dimension }: { readonly dimension?: 2 | 3 } = {}): Promise<Mesh> {
  return node.readMesh(path, dimension);
}
