import { FluxfoldError } from "@fluxfold/errors";
import { openNetcdf } from "@fluxfold/io/node";
import type { Grid } from "@fluxfold/mesh";
import { type Boundary, Field, type Rank } from "@fluxfold/operators";
import type { Runtime } from "../runtime.js";
import { filesBeside } from "./case-file.js";

/** A NetCDF result, read back. */
export interface Result {
  readonly title: string;
  readonly grid: Grid;
  readonly times: readonly number[];
  readonly names: readonly string[];
  /** A field at one of the saved times, by default the last. */
  get<R extends Rank = Rank>(
    name: string,
    options?: { readonly time?: number; readonly boundary?: Boundary },
  ): Field<R>;
}

export async function readResult(
  runtime: Runtime,
  path: string,
  options: { readonly grid?: Grid } = {},
): Promise<Result> {
  const result = await openNetcdf(path);
  const storedGrid = async (): Promise<Grid> => {
    if (!result.case)
      throw new FluxfoldError("this result comes from a program and not from a case, so pass its grid", { file: path });
    const stored = JSON.parse(result.case) as { refine: number; case: unknown };
    return (
      await runtime.loadCase(JSON.stringify(stored.case), {
        file: path,
        refine: stored.refine,
        files: filesBeside(path),
        gridOnly: true,
      })
    ).grid;
  };
  const grid = options.grid ?? (await storedGrid());
  return {
    ...{ title: result.title, grid, times: result.times, names: Object.keys(result.ranks) },
    get: (name, { time, boundary } = {}) =>
      new Field(result.read(grid, name, time), name, { own: boundary, path: [name, "boundary"], names: new Map() }),
  };
}
