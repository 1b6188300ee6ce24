import { FluxfoldError, type Path, within } from "@fluxfold/errors";
import { type Boundary, Field, needFixedCells, type Rank } from "@fluxfold/forms";
import { contentsOf, TimeSeries, textOf } from "@fluxfold/io";
import { openNetcdfFile } from "@fluxfold/io/node";
import { CellData, type Grid } from "@fluxfold/mesh";
import { type Formula, readNumber } from "@fluxfold/symbolic";
import { TimedValue } from "../case/file-times.js";
import { optionsOf } from "../case/file-value.js";
import { netcdfReader, storedGrid } from "../case/netcdf-values.js";
import type { Runtime } from "../runtime.js";
import { filesBeside } from "./case-file.js";

/** A NetCDF file: a result that is read back, or another program's data. */
export interface Result {
  /** The title in the file; empty if it has none. */
  readonly title: string;
  /**
   * The grid that `get` puts values on. If the result's own grid moves, a field lies where its cells were at the field's time. A
   * grid that was passed is taken as it lies at its own time.
   */
  readonly grid: Grid;
  /** The times of its frames. */
  readonly times: readonly number[];
  /** The names of the fields that it holds. */
  readonly names: readonly string[];
  /** What `get` has done to the data so far, such as interpolating them. */
  readonly notes: readonly string[];
  /**
   * A field at a time of the file, by default the last. The time may be a date, or a formula of `t` that a run then follows.
   * `from` is its name in the file, or those of its parts. `select` and `fill` are as in a case.
   */
  get<R extends Rank = Rank>(
    name: string,
    options?: {
      readonly time?: number | string;
      readonly select?: Readonly<Record<string, number | string>>;
      readonly fill?: number | "nearest";
      readonly boundary?: Boundary;
      readonly from?: string | Readonly<Record<string, string>>;
    },
  ): Field<R>;
}

export async function readResult(
  runtime: Runtime,
  path: string,
  options: { readonly grid?: Grid } = {},
): Promise<Result> {
  const file = await openNetcdfFile(path);
  const stored = (): Promise<Grid | undefined> => storedGrid(runtime, file, filesBeside(path));
  const grid = options.grid ?? (await stored());
  if (!grid)
    throw new FluxfoldError("this result comes from a program and not from a case, so pass its grid", { file: path });
  const read = await netcdfReader(runtime, file, options.grid ? stored : async () => grid, !options.grid);
  const goesWithFrames = !options.grid && grid.chart.moves;
  const { names, times } = contentsOf(file);
  const notes: string[] = [];
  return {
    title: textOf(file.attributes, "title") ?? "",
    grid,
    times,
    names,
    notes,
    get<R extends Rank>(name: string, { boundary, from = name, ...asked }: Parameters<Result["get"]>[1] = {}) {
      const note = (text: string): void => {
        if (!notes.includes(`${name}: ${text}`)) notes.push(`${name}: ${text}`);
      };
      const names = new Map();
      const number = (formula: Formula, at: Path): number => within(at, () => readNumber(formula, names));
      const options = { ...optionsOf(asked, [name], number, () => false), note };
      const value = new TimedValue(new TimeSeries(read(grid, from, options), options), asked.time, grid, names, [
        name,
        "time",
      ]);
      const boundaries = { own: boundary, path: [name, "boundary"], names };
      if (value.timeline) needFixedCells(grid, "the values of a file", "ask for one time");
      if (!goesWithFrames) return value.field(name, boundaries, 0) as Field<R>;
      const { rank, components } = value.cellsAt(0);
      return new Field(
        new CellData(grid, rank, value.timeAt(0)).setFromWhole(components),
        name,
        boundaries,
      ) as Field<R>;
    },
  };
}
