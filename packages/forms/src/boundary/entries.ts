// Which of the written conditions is meant for a side, and for each face of it.

import { FluxfoldError, type Path, unknownName } from "@fluxfold/errors";
import { TIME } from "@fluxfold/geometry";
import type { Grid, Side } from "@fluxfold/mesh";
import { sideKey } from "@fluxfold/mesh";
import type { Catalog } from "@fluxfold/plugin";
import { leavesOf } from "@fluxfold/symbolic";
import { analytic } from "../terms/calculus.js";
import { fixed } from "../terms/parameter.js";
import { readValue } from "../terms/read-value.js";
import { tensorOf } from "../terms/term.js";
import type { Value } from "../terms/value.js";
import type { Boundary, Holder } from "./boundary.js";
import { BOUNDARY_KINDS } from "./kind.js";

/** One condition as it was written. */
export interface WrittenCondition {
  readonly condition: unknown;
  readonly path: Path;
  /** Whether it holds at the middle of a face. Without a test, it holds everywhere. */
  holdsAt?(point: readonly number[]): boolean;
}

/** The names of a side, the most particular first. The two faces of a wall have its label with a sign. */
export function namesOf(side: Side): string[] {
  const { label, name, end, isInner, patches } = side;
  const ofAxis = [name, name.slice(0, -1)];
  if (isInner || !label) return ofAxis;
  return [...(patches[0].facing ? [label + "-+"[end]] : []), label, ...ofAxis];
}

function whyNoCondition(grid: Grid, key: string): string | undefined {
  const sides = grid.sides.filter((side) => namesOf(side).includes(key));
  const isLeftOut =
    sides.length === 0 &&
    grid.topology.outerSides.some(
      (side) => [side.name, side.name.slice(0, -1)].includes(key) && side.kind === "boundary",
    );
  if (isLeftOut || sides.some((side) => side.kind === "boundary")) return undefined;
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
  return new FluxfoldError(`unknown side "${key.slice(0, 60)}"; ${cure}`, { path, side: key }, "unknown-name");
}

/** A part of a side, such as `{where: x < 0, value: 0}`. A word stands there as a key without data. */
function partOf(written: unknown, path: Path, { grid, boundaries }: Holder): WrittenCondition {
  if (typeof written !== "object" || written === null || !("where" in written)) return { condition: written, path };
  const { where, ...rest } = written as Record<string, unknown>;
  const at = [...path, "where"];
  const formula = readValue(where as Value, { grid, names: boundaries.names, rank: 0, path: at });
  const term = analytic(fixed(formula, "where"));
  if (term.fields.size > 0 || leavesOf(tensorOf(term).components).includes(TIME))
    throw new FluxfoldError(
      `where must be a formula of ${grid.chart.moves ? "the chart's coordinates alone, since its positions move" : "position alone"}`,
      { path: at },
    );
  const test = grid.chart.compile(tensorOf(term).components);
  const [[key, data] = [], ...others] = Object.entries(rest);
  const isWord = others.length === 0 && (data === null || data === true);
  return { condition: isWord ? key : rest, path, holdsAt: (point) => Boolean(test(point)[0]) };
}

/** A function that gives the entries for a side, of which each face takes the first that holds. */
export function entriesOf(
  boundary: Boundary | undefined,
  path: Path,
  holder: Holder,
  catalog: Catalog,
): (side: Side) => WrittenCondition[] | undefined {
  if (boundary === undefined) return () => undefined;
  const { grid } = holder;
  const listed = (written: unknown, at: Path): WrittenCondition[] =>
    Array.isArray(written) ? written.map((part, n) => partOf(part, [...at, n], holder)) : [partOf(written, at, holder)];
  const ofAxes = grid.axes.flatMap(({ name }) => [name, `${name}-`, `${name}+`]);
  const names = [...new Set([...grid.sides.flatMap(namesOf), ...ofAxes])];
  const kinds = catalog.all(BOUNDARY_KINDS).map((kind) => kind.name);
  const keys =
    typeof boundary === "object" && boundary !== null && !Array.isArray(boundary) ? Object.keys(boundary) : [];
  const isCondition = (key: string): boolean =>
    [...kinds, "normal", "tangential"].includes(key.toLowerCase()) && !names.includes(sideKey(key));
  if (keys.length === 0 || keys.some(isCondition)) {
    const entries = listed(boundary, path);
    return () => entries;
  }
  const bySide = new Map<string, WrittenCondition[]>();
  for (const key of keys) {
    if (!names.includes(sideKey(key))) throw unknownSide(key, grid, [...names, ...kinds], [...path, key]);
    const reason = whyNoCondition(grid, sideKey(key));
    if (reason) throw new FluxfoldError(reason, { path: [...path, key] });
    bySide.set(sideKey(key), listed((boundary as Record<string, unknown>)[key], [...path, key]));
  }
  return (side) => bySide.get(namesOf(side).find((name) => bySide.has(name)) ?? "");
}

/** The number of the entry that a face takes, or -1. */
export const choiceAt = (entries: readonly WrittenCondition[], point: readonly number[]): number =>
  entries.findIndex(({ holdsAt }) => holdsAt?.(point) ?? true);
