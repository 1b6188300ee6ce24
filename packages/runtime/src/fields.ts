// The library's ways to make formulas and fields of a known rank.

import { FluxfoldError, type Path, refuseUnknownKeys } from "@fluxfold/errors";
import {
  analytic,
  cellValues,
  Field,
  type FieldOptions,
  lift,
  type Names,
  type Random,
  type Rank,
  randomNumbers,
  readValue,
  type Term,
  type Value,
  type ValueContext,
} from "@fluxfold/forms";
import { CellData, type Grid } from "@fluxfold/mesh";
import { sideValuesAt } from "@fluxfold/solvers";
import { canonicalName, isName } from "@fluxfold/symbolic";
import { ARRAYS, checkMemory } from "./memory.js";

/** Further names that a formula may use. */
export type Bindings = Readonly<Record<string, Term | number>>;

/** A field's first values. */
export type Initial = Value | { readonly random: Random };

export function namesOf(bindings: Bindings = {}): Names {
  return new Map(Object.entries(bindings).map(([name, value]) => [canonicalName(name), lift(value)]));
}

function formula<R extends Rank>(rank: R): (grid: Grid, value: Value, names?: Bindings) => Term<R> {
  return (grid, value, names) => analytic(readValue(value, { grid, rank, names: namesOf(names) })) as Term<R>;
}

/** A scalar formula of position and time `t`, and of any fields in `names`. */
export const scalar = formula(0);
/** A vector formula. */
export const vector = formula(1);
/** A rank-2 formula. */
export const tensor = formula(2);

export function randomData(grid: Grid, rank: number, random: Random, path?: Path): CellData {
  refuseUnknownKeys(random, ["seed", "range"], path);
  const { seed, range = [0, 1] } = random;
  if (!Number.isSafeInteger(seed) || seed < 0 || range?.length !== 2 || !range.every(Number.isFinite)) {
    throw new FluxfoldError("random values need a whole number as their seed, and a range of two numbers", { path });
  }
  const data = new CellData(grid, rank);
  const first = data.firstCell;
  for (const [c, values] of data.components.entries()) {
    const draw = randomNumbers(random, c);
    for (let cell = 0; cell < values.length; cell++) values[cell] = draw(first + cell);
  }
  return data.check("the random field");
}

function fieldMaker<R extends Rank>(
  rank: R,
  usualName: string,
): (grid: Grid, initial: Initial, options?: FieldOptions & { names?: Bindings }) => Field<R> {
  return (grid, initial, options = {}) => {
    refuseUnknownKeys(options, ["name", "boundary", "exact", "names", "time"]);
    const { name = usualName, time = grid.chart.time } = options;
    if (!isName(name)) throw new FluxfoldError(`"${name}" cannot name a field; use letters, digits and underscores`);
    checkMemory(grid, ARRAYS.stepped * grid.chart.dimension ** rank);
    const context = { grid, rank, names: namesOf(options.names) };
    const exact =
      options.exact === undefined
        ? undefined
        : analytic(readValue(options.exact, { ...context, path: [name, "exact"] }));
    const boundaries = { own: options.boundary, path: [name, "boundary"], names: context.names, exact };
    const fieldOf = (data: CellData, formula?: Term): Field<R> =>
      new Field(data, name, boundaries, undefined, sideValuesAt(grid.catalog, time), formula, time);
    if (typeof initial === "object" && initial !== null && "random" in initial)
      return fieldOf(randomData(grid, rank, initial.random as Random));
    const samples: NonNullable<ValueContext["samples"]> = [];
    const term = readValue(initial as Value, { ...context, samples });
    if (term instanceof Field) return fieldOf(term.data);
    if (term.fields.size > 0) throw new FluxfoldError(`${term.label} holds a field; pass evaluate(…) of it`);
    return fieldOf(cellValues(term, grid, time, samples), samples.length === 0 ? term : undefined);
  };
}

/** A scalar field, named `c` unless the options say otherwise. */
export const scalarField = fieldMaker(0, "c");
/** A vector field, named `v` by default. */
export const vectorField = fieldMaker(1, "v");
/** A rank-2 field, named `T` by default. */
export const tensorField = fieldMaker(2, "T");
