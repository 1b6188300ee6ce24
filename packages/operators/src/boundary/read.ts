import { FluxfoldError, type Path, refuseUnknownKeys, unknownName, within } from "@fluxfold/errors";
import type { Grid, Side } from "@fluxfold/mesh";
import { cellsOf } from "@fluxfold/mesh";
import type { Catalog } from "@fluxfold/plugin";
import { canonicalName } from "@fluxfold/symbolic";
import { analytic } from "../terms/calculus.js";
import type { Names } from "../terms/read-term.js";
import { checkCounts, readValue, type Samples, type Value } from "../terms/read-value.js";
import type { Term } from "../terms/term.js";
import { BOUNDARY_KINDS, type BoundaryKind } from "./kind.js";

/** A word such as `"no-flux"`, or a kind with its data such as `{value: 0}`. */
export type BoundaryCondition = string | { readonly [kind: string]: Value };

/** One condition for all sides, or a map from `r` (both ends), `r-` or `r+` to conditions. */
export type Boundary = BoundaryCondition | { readonly [side: string]: BoundaryCondition };

/** The conditions of one field or derived value, as they were written. */
export interface Boundaries {
  readonly own?: Boundary;
  readonly path: Path;
  /** The case's default, for the sides that `own` leaves out. */
  readonly fallback?: Boundary;
  readonly names: Names;
  readonly exact?: Term;
  /** Kinds that stand for others. */
  readonly aliases?: Readonly<Record<string, BoundaryKind>>;
}

/** A condition that has been read. */
export interface Condition {
  readonly kind: BoundaryKind;
  readonly data: Readonly<Record<string, Term>>;
  readonly samples: readonly Samples[];
  readonly exact?: Term;
  readonly path: Path;
}

interface Holder {
  readonly grid: Grid;
  readonly rank: number;
  readonly boundaries: Boundaries;
}

type Entry = readonly [condition: BoundaryCondition, path: Path];

const sideKey = (key: string): string => canonicalName(key.trim()).replace("−", "-");

function whyNoCondition(grid: Grid, key: string): string | undefined {
  const sides = grid.sides.filter((side) => [side.label, side.name, side.name.slice(0, -1)].includes(key));
  if (sides.some((side) => side.kind === "boundary")) return undefined;
  const kinds = { periodic: "periodic", axis: "an axis, origin or pole", seam: "a seam", boundary: "" };
  return `${key} is ${sides.length > 0 ? kinds[sides[0].kind] : "symmetric"}, so it takes no boundary condition`;
}

/** Words by which people and other programs name sides, such as left, x_min, r0 and -x. */
const SIDE_WORD =
  /left|right|top|bottom|front|back|north|south|east|west|inner|outer|lower|upper|inlet|outlet|(min|max|lo|hi|high|(?<!f)low|\d)$|^[-+]/i;

function unknownSide(key: string, grid: Grid, known: readonly string[], path: Path): FluxfoldError {
  if (!SIDE_WORD.test(key)) return unknownName("side or boundary condition", key, known, { path });
  const sides = [
    ...new Set(grid.sides.filter(({ kind }) => kind === "boundary").map(({ name, label }) => label ?? name)),
  ];
  const cure =
    sides.length > 0
      ? `a side is a coordinate with - for its lower end or + for its upper one, and this grid has ${sides.join(", ")}`
      : "this grid has no side that takes a condition";
  return new FluxfoldError(`unknown side "${key.slice(0, 60)}"; ${cure}`, { path });
}

/** The entry for each side that a boundary covers. */
function entriesOf(
  boundary: Boundary | undefined,
  path: Path,
  grid: Grid,
  catalog: Catalog,
): (side: Side) => Entry | undefined {
  if (boundary === undefined) return () => undefined;
  const labels = grid.sides.flatMap(({ label }) => label ?? []);
  const names = [...labels, ...grid.axes.flatMap(({ name }) => [name, `${name}-`, `${name}+`])];
  const kinds = catalog.all(BOUNDARY_KINDS).map((kind) => kind.name);
  const keys = typeof boundary === "object" && boundary !== null ? Object.keys(boundary) : [];
  const isKind = (key: string): boolean => kinds.includes(key.toLowerCase()) && !names.includes(sideKey(key));
  if (keys.length === 0 || keys.some(isKind)) return () => [boundary, path];
  for (const key of keys) {
    if (!names.includes(sideKey(key))) throw unknownSide(key, grid, [...names, ...kinds], [...path, key]);
    const reason = whyNoCondition(grid, sideKey(key));
    if (reason) throw new FluxfoldError(reason, { path: [...path, key] });
  }
  return (side) => {
    const key =
      keys.find((given) => sideKey(given) === side.label) ??
      keys.find((given) => sideKey(given) === side.name) ??
      keys.find((given) => sideKey(given) === side.name.slice(0, -1));
    return key === undefined ? undefined : [(boundary as Record<string, BoundaryCondition>)[key], [...path, key]];
  };
}

function readCondition([condition, path]: Entry, { grid, rank, boundaries }: Holder, catalog: Catalog): Condition {
  const entries = typeof condition === "string" ? [[condition, undefined] as const] : Object.entries(condition ?? {});
  if (entries.length !== 1 || Array.isArray(condition)) {
    throw new FluxfoldError('a boundary condition is a word such as "no-flux", or one entry such as {value: 0}');
  }
  const [[name, given]] = entries;
  const named = catalog.find(BOUNDARY_KINDS, name);
  const kind = boundaries.aliases?.[named.name] ?? named;
  const shapes = Object.entries(kind.data ?? {});
  if ((shapes.length === 0) !== (given === undefined)) {
    const example = shapes.length === 1 ? "0" : `{${shapes.map(([key]) => `${key}: 0`).join(", ")}}`;
    throw new FluxfoldError(
      shapes.length === 0
        ? `${kind.name} takes no data; write the bare word`
        : `${kind.name} needs data, as in {${kind.name}: ${example}}`,
    );
  }
  if (shapes.length > 1)
    refuseUnknownKeys(
      typeof given === "object" ? (given ?? {}) : {},
      shapes.map(([key]) => key),
      [...path, name],
    );
  const samples: Samples[] = [];
  const data = shapes.map(([key, shape]) => {
    const value = shapes.length === 1 ? given : (given as Record<string, Value>)?.[key];
    if (value === undefined) throw new FluxfoldError(`${kind.name} needs "${key}"`);
    if (shape === "normal" && rank === 0)
      throw new FluxfoldError(`${kind.name} is for vectors and tensors; a scalar has no normal part`);
    const context = {
      grid,
      names: boundaries.names,
      samples,
      path: shapes.length === 1 ? [...path, name] : [...path, name, key],
    };
    const term = analytic(readValue(value, { ...context, rank: { whole: rank, normal: rank - 1, scalar: 0 }[shape] }));
    return [key, term];
  });
  return { kind, data: Object.fromEntries(data), samples, exact: boundaries.exact, path };
}

/**
 * A function that gives a side's condition. The holder's own conditions are checked at once; the default only where it
 * is used, since it need not suit every rank.
 */
export function readConditions(holder: Holder, catalog: Catalog): (side: Side) => Condition | undefined {
  const { grid, boundaries } = holder;
  const own = entriesOf(boundaries.own, boundaries.path, grid, catalog);
  const fallback = entriesOf(boundaries.fallback, ["boundary"], grid, catalog);
  const conditions = new Map<Side, Condition | undefined>();
  const conditionOn = (side: Side): Condition | undefined => {
    const entry = own(side) ?? fallback(side);
    const condition = conditions.get(side) ?? (entry && within(entry[1], () => readCondition(entry, holder, catalog)));
    const faces = side.patches.reduce((count, patch) => count + cellsOf(patch), 0);
    checkCounts(condition?.samples ?? [], faces, `the side ${side.name} has ${faces} faces`);
    conditions.set(side, condition);
    return condition;
  };
  for (const side of grid.sides) if (side.kind === "boundary" && own(side)) conditionOn(side);
  return conditionOn;
}
