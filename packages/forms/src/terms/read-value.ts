import { FluxfoldError, LIMITS, type Path, unknownName, within } from "@fluxfold/errors";
import { BASES, type Basis, componentIndices, TIME, tensors } from "@fluxfold/geometry";
import { CellData, checkSymmetry, forEachCell, type Grid } from "@fluxfold/mesh";
import { canonicalName, compile, constant, variable } from "@fluxfold/symbolic";
import { analytic } from "./calculus.js";
import { checkFormula } from "./demands.js";
import { withIntegralsAt } from "./integral.js";
import { readTerm, stack, widenZero } from "./read-term.js";
import { algebra, described, known, rankName, Term, tensorOf, wrongRank } from "./term.js";
import type { Names, Samples, Value } from "./value.js";

export interface ValueContext {
  readonly grid: Grid;
  readonly names: Names;
  readonly path?: Path;
  /** The rank that the value must have, if that is known. */
  readonly rank?: number;
  /** Collects arrays and functions, where they are allowed. */
  readonly samples?: Samples[];
}

/** The term, if it has the rank that is wanted. */
export function conform(term: Term, rank: number, grid: Grid): Term {
  const widened = widenZero(term, { rank, grid });
  if (widened.rank !== rank) throw wrongRank(`${rankName(rank)} is needed here, not ${described(term)}`);
  return widened;
}

function sampledTerm(context: ValueContext, rank: number, source: Pick<Samples, "count" | "read" | "timeline">): Term {
  if (!context.samples) throw new FluxfoldError("a formula is needed here, not an array or a function");
  const { components } = tensors.map(tensors.zero(rank, context.grid.chart.dimension), () => variable("sample"));
  context.samples.push({ ...source, variables: components, path: context.path });
  return known({ rank, components }, source.count === undefined ? "the function" : "the array", context.grid);
}

function readArray(values: ArrayLike<unknown>, context: ValueContext): Term {
  const bad = Array.prototype.findIndex.call(values, (value: number) => !Number.isFinite(value));
  if (bad >= 0)
    throw new FluxfoldError(`a scalar is needed here, or an array of finite numbers; entry ${bad} is not one`);
  return sampledTerm(context, 0, { count: values.length, read: (index) => [values[index] as number] });
}

function readFunction(
  source: ((point: number[], time: number) => unknown) & Pick<Samples, "timeline">,
  context: ValueContext,
): Term {
  const rank = context.rank ?? 0;
  const size = context.grid.chart.dimension ** rank;
  return sampledTerm(context, rank, {
    timeline: source.timeline,
    read(_, point, time) {
      const values = [source(point, time)].flat(LIMITS.rank + 1) as number[];
      if (values.length === size && values.every(Number.isFinite)) return values;
      throw new FluxfoldError(
        `the function must return ${size} finite numbers, but at ${context.grid.chart.describePoint(point)} it gave ${values}`,
        { path: context.path },
      );
    },
  });
}

function inner(context: ValueContext, key: string | number, lowered: boolean): ValueContext {
  const { path, rank } = context;
  if ((path?.length ?? 0) > 16) throw new FluxfoldError("the value is nested too deeply");
  return { ...context, path: [...(path ?? []), key], rank: rank === undefined || !lowered ? rank : rank - 1 };
}

/** Nested lists with `size` entries at each level, as the scalars in them. */
function scalarsOf(value: Value, size: number, what: string, context: ValueContext): Term[] {
  if (!Array.isArray(value) || context.rank === 0) {
    const term = readValue(value, context);
    return componentsOf(term);
  }
  return within(context.path, () => {
    if (value.length !== size)
      throw new FluxfoldError(`${size} ${what} are needed here, not ${value.length}`, {}, "wrong-count");
    const rows = value.map((item, i) => scalarsOf(item, size, what, inner(context, i, true)));
    if (rows.some((row) => row.length !== rows[0].length))
      throw new FluxfoldError("the rows of a tensor must be alike");
    return rows.flat();
  });
}

function componentsOf(term: Term): Term[] {
  const size = (term.grid?.chart.dimension ?? 1) ** term.rank;
  return term.rank === 0
    ? [term]
    : Array.from({ length: size }, (_, c) => algebra("part", 0, [term], (a) => tensors.of(a.components[c])));
}

const depthOf = (value: unknown): number => (Array.isArray(value) ? 1 + depthOf(value[0]) : 0);

function readInBasis(basis: Basis, value: Value, context: ValueContext): Term {
  if (basis === "frame") return readValue(value, context);
  const matrix = context.grid.chart.toFrame(basis);
  const size = matrix[0].length;
  const rank = context.rank || depthOf(value);
  if (!Array.isArray(value) || rank > LIMITS.rank) throw new FluxfoldError(`${basis} takes a list of components`);
  const parts = scalarsOf(value, size, `${basis} components`, { ...context, rank: context.rank ? rank : undefined });
  if (parts.length !== size ** rank)
    throw wrongRank(`${rankName(rank)} has ${size ** rank} ${basis} components, not ${parts.length}`);
  const unit = (c: number): Term => {
    const columns = componentIndices(c, rank, size).map((j) => tensors.vector(matrix.map((row) => row[j])));
    return known(columns.reduce(tensors.outer), "", context.grid);
  };
  const total = parts.map((part, c) => part.times(unit(c))).reduce((a, b) => a.plus(b));
  return total.with({ label: `{${basis}: [${parts.map((part) => part.label).join(", ")}]}` });
}

function readMap(value: Readonly<Record<string, Value>>, context: ValueContext): Term {
  const { grid } = context;
  const { coordinates } = grid.chart;
  const keys = Object.keys(value);
  const special = keys.length === 1 && !coordinates.includes(keys[0]) ? keys[0].toLowerCase() : "";
  const basis = BASES.find((name) => name === special);
  if (basis)
    return within(inner(context, keys[0], false).path, () =>
      readInBasis(basis, value[keys[0]], inner(context, keys[0], false)),
    );
  if (special === "values" && Array.isArray(value[keys[0]])) return readArray(value[keys[0]] as unknown[], context);
  const stray = keys.find((key) => !coordinates.includes(canonicalName(key)));
  if (stray)
    throw unknownName("axis or basis", stray, [...coordinates, ...BASES.slice(1)], {
      path: inner(context, stray, false).path,
    });
  const given = new Map(
    keys.map((key) => [canonicalName(key), readValue(value[key], inner(context, key, Boolean(context.rank)))]),
  );
  const rank = Math.max((context.rank ?? 1) - 1, ...[...given.values()].map((term) => term.rank));
  const zero = known(tensors.zero(rank, coordinates.length), "0", grid);
  return stack(
    coordinates.map((name) => given.get(name) ?? zero),
    coordinates.length,
    "components",
  );
}

function read(value: Value, context: ValueContext): Term {
  const { grid, names, path } = context;
  if (value instanceof Term) {
    if (value.grid && value.grid !== grid) throw new FluxfoldError(`${value.label} lives on another grid`);
    return value;
  }
  if (typeof value === "number") return known(tensors.of(constant(value)), String(value), grid);
  if (typeof value === "string") return readTerm(value, grid, names, path);
  if (typeof value === "function") return readFunction(value, context);
  if (ArrayBuffer.isView(value) || (Array.isArray(value) && context.rank === 0 && context.samples))
    return readArray(value as ArrayLike<unknown>, context);
  if (Array.isArray(value)) {
    const items = value.map((item, i) =>
      readValue(item, context.rank === 0 ? inner(context, i, false) : inner(context, i, true)),
    );
    return stack(items, grid.chart.dimension, `components (${grid.chart.coordinates.join(", ")})`);
  }
  if (typeof value === "object" && value !== null) return readMap(value as Record<string, Value>, context);
  throw new FluxfoldError(`a number, a formula or a list is needed here, not ${value ?? "nothing"}`);
}

export function readValue(value: Value, context: ValueContext): Term {
  return within(context.path, () => {
    const term = read(value, context);
    return (context.rank === undefined ? term : conform(term, context.rank, context.grid)).with({ path: context.path });
  });
}

export function checkCounts(samples: readonly Samples[], count: number, what: string): void {
  const odd = samples.find((source) => source.count !== undefined && source.count !== count);
  if (odd) throw new FluxfoldError(`the array has ${odd.count} entries, but ${what}`, { path: odd.path });
}

/** The values at the cell centres of a term that holds no field. */
export function cellValues(term: Term, grid: Grid, time = grid.chart.time, samples: readonly Samples[] = []): CellData {
  const tensor = tensorOf(analytic(withIntegralsAt(term, grid, time)));
  return within(term.path, () => {
    for (const demand of term.demands) checkFormula(demand, grid, time);
    if (samples.length === 0) {
      checkSymmetry(grid, tensor, term.label);
      return CellData.sample(grid, tensor, time).check(term.label);
    }
    // An array may list the cells that are left out too.
    const hasGaps = samples.some(({ count }) => count === grid.domain.cells);
    checkCounts(samples, hasGaps ? grid.domain.cells : grid.cells, `the grid has ${grid.cells} cells`);
    const data = new CellData(grid, term.rank, time);
    const formula = compile(tensor.components, [
      ...grid.chart.parts.variables,
      TIME,
      ...samples.flatMap((source) => source.variables),
    ]);
    const first = data.firstCell;
    forEachCell(grid, ({ point }, cell) => {
      const place = grid.centre(first + cell);
      const values = formula([
        ...point.slice(0, -1),
        time,
        ...samples.flatMap((source) =>
          source.read(hasGaps ? grid.wholeNumberOf(first + cell) : first + cell, place, time),
        ),
      ]);
      for (const [c, component] of data.components.entries()) component[cell] = values[c];
    });
    return data.check(term.label);
  });
}
