// What the checks of a user's own operators share: their options, what the operator is given, and what it may return.
import { FluxfoldError } from "@fluxfold/errors";
import { type Boundary, Field, rankName, Term } from "@fluxfold/forms";
import { CellData, type Grid } from "@fluxfold/mesh";
import type { GridOptions } from "@fluxfold/runtime";
import { type Faces, facesOf } from "./faces.js";
import type { CheckOptions } from "./run-laws.js";
import type { Region } from "./subject.js";
import type { Values } from "./values.js";

/** What an operator is given besides its field. */
export interface OperatorContext {
  /** The grid that was drawn. */
  readonly grid: Grid;
  /** A smooth flow with no divergence. */
  readonly flow: Term<1>;
  /** The grid's faces and that flow through them, as plain arrays. */
  readonly faces: Faces;
  /** The value of `t`. */
  readonly time: number;
}

/** Values from code of your own: an array for each frame component, or for a scalar just the array. */
export type Arrays = readonly ArrayLike<number>[] | ArrayLike<number>;

/** What every claim about an operator takes. */
export interface Claim extends CheckOptions, Region {
  /** The chart that grids are drawn on. */
  readonly chart: GridOptions["chart"];
  /** The relative error that rounding may leave, such as 1e-5 in single precision. By default that of doubles on this chart. */
  readonly tolerance?: number;
}

/** Refuses what would make a claim pass, or fail, whatever its operator does. */
export function checkClaim(
  { tolerance, range, rank }: Claim & { readonly range?: readonly number[]; readonly rank?: number },
  functions: Readonly<Record<string, unknown>>,
): void {
  const missing = Object.keys(functions).find((name) => typeof functions[name] !== "function");
  if (missing) throw new FluxfoldError(`the claim needs ${missing} to be a function`);
  if (tolerance !== undefined && !(tolerance > 0 && tolerance < 1))
    throw new FluxfoldError(`the tolerance is a relative error between 0 and 1, not ${tolerance}`);
  if (range !== undefined && !(range?.length === 2 && range.every(Number.isFinite) && range[0] < range[1]))
    throw new FluxfoldError("the range is the least and the greatest value, as in [0, 1]");
  if (rank !== undefined && ![0, 1, 2, 3, 4].includes(rank))
    throw new FluxfoldError(`the rank is a whole number from 0 to 4, not ${rank}`);
}

export const contextOf = (grid: Grid, flow: Term<1>, isOpen = false, time = 0): OperatorContext => ({
  grid,
  flow,
  faces: facesOf(grid, flow, isOpen),
  time,
});

/** A field with a copy of some values, so that code which writes to it does no harm. */
export function fieldWith(grid: Grid, rank: number, values: Values, boundary: Boundary, exact?: Term): Field {
  const data = new CellData(grid, rank).setFromWhole(values);
  return new Field(data, "f", { own: boundary, path: ["boundary"], names: new Map(), exact });
}

/** A copy of a user's arrays, if they are a tensor of some rank with `count` entries. */
export function readArrays(
  result: unknown,
  what: string,
  grid: Grid,
  rank: number,
  count = grid.cells,
): Float64Array[] {
  const size = grid.chart.dimension ** rank;
  const list = result as ArrayLike<unknown> | undefined;
  const parts = (typeof list?.[0] === "number" ? [list] : Array.isArray(list) ? list : []) as Values;
  if (parts.length !== size || parts.some((part) => part?.length !== count)) {
    const arrays = `${size === 1 ? "an array" : `${size} arrays`} of ${count} values`;
    throw new FluxfoldError(`${what} must be ${rankName(rank)}: ${count === grid.cells ? "a term, or " : ""}${arrays}`);
  }
  return parts.map((part) => Float64Array.from(part));
}

/** What an operator has returned, if it has the rank that is wanted. */
export function readResult(result: unknown, what: string, grid: Grid, rank: number): Term | Float64Array[] {
  return result instanceof Term && result.rank === rank ? result : readArrays(result, what, grid, rank);
}
