import { FluxfoldError, type Place } from "@fluxfold/errors";
import { componentIndices } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import type { Basis, DataName } from "./samples.js";
import { isSpherical } from "./space-placing.js";

/** The columns or variables that hold a value, one for each component. */
export interface Components {
  readonly rank: number;
  readonly basis: Basis;
  readonly names: readonly string[];
}

const CARTESIAN = ["x", "y", "z"];
const GEOGRAPHIC = ["east", "north", "up"];

/** A value's name, for messages. */
export const shownName = (name: DataName): string =>
  typeof name === "string" ? name : `(${Object.values(name).join(", ")})`;

/** The names of a tensor's components along some directions, such as "T.r.phi". */
export function componentNames(name: string, rank: number, directions: readonly string[]): string[] {
  return Array.from({ length: directions.length ** rank }, (_, c) =>
    [name, ...componentIndices(c, rank, directions.length).map((a) => directions[a])].join("."),
  );
}

function basesOf({ chart }: Grid): [Basis, readonly string[]][] {
  const frame: [Basis, readonly string[]] = ["frame", chart.coordinates];
  if (chart.spaceDimension === 0) return [frame];
  return [
    frame,
    ["cartesian", CARTESIAN.slice(0, chart.spaceDimension)],
    ["geographic", GEOGRAPHIC.slice(0, chart.spaceDimension)],
    ["geographic", GEOGRAPHIC.slice(0, Math.min(chart.spaceDimension, 2))],
  ];
}

function ofParts(grid: Grid, parts: Readonly<Record<string, string>>, place: Place): Components {
  const keys = Object.keys(parts);
  const bases = basesOf(grid);
  if (isSpherical(grid)) bases.push(["map", CARTESIAN.slice(0, 2)]);
  for (const [basis, directions] of bases) {
    const own = directions.map((direction) => keys.find((key) => key.toLowerCase() === direction.toLowerCase()));
    if (keys.length === directions.length && own.every((key) => key !== undefined))
      return { rank: 1, basis, names: own.map((key) => parts[key]) };
  }
  const choices = new Set(bases.map(([, directions]) => `{${directions.join(", ")}}`));
  throw new FluxfoldError(
    `a vector on this grid has the parts ${[...choices].join(" or ")}, not {${keys.join(", ")}}`,
    place,
  );
}

/**
 * The names that hold a value: `c` for a scalar, or `v.r` and `v.phi`, `v.x` and `v.y`, or `v.east` and `v.north`.
 * If no set is whole, it is the one that is begun, and the reader says what is absent.
 */
export function componentsOf(grid: Grid, name: DataName, has: (name: string) => boolean, place: Place): Components {
  if (typeof name !== "string") return ofParts(grid, name, place);
  const candidates = [0, 1, 2].flatMap((rank) =>
    basesOf(grid).map(([basis, directions]) => ({ rank, basis, names: componentNames(name, rank, directions) })),
  );
  return (
    candidates.find(({ names }) => names.every(has)) ?? candidates.find(({ names }) => names.some(has)) ?? candidates[0]
  );
}
