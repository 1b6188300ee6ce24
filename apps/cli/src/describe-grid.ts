// The blocks of a grid, how they are joined, and which sides are left.
import { short } from "@fluxfold/errors";
import { beyond, cellsOf, type Grid, numberOf, type Patch, type Quality, qualityOf, type Side } from "@fluxfold/mesh";
import { count, printable, table } from "./table.js";

const MEASURES: Record<keyof Quality, string> = { aspect: "aspect ratio", skew: "skew in degrees", growth: "growth" };

const shown = (value: number): string => short(Math.round(100 * value) / 100, 3);

/** The range of each Cartesian coordinate over the nodes of a mesh. */
function extentOf({ chart }: Grid): string[] {
  const { blocks = [] } = chart.parts;
  return (blocks[0]?.arrays ?? []).map((_, i) => {
    const [least, most] = [Math.min, Math.max].map((pick) =>
      blocks.reduce((all, { arrays }) => arrays[i].reduce((a, b) => pick(a, b), all), blocks[0].arrays[i][0]),
    );
    return `${"xyz"[i]} from ${short(least)} to ${short(most)}`;
  });
}

function heading(grid: Grid): string {
  const { chart, panels, cells, volumes } = grid;
  const kind = chart.dimension === 3 ? "a volume" : chart.spaceDimension === 2 ? "a plane" : "a surface";
  const size = `${chart.dimension === 3 ? "volume" : "area"} ${short(
    volumes.reduce((a, b) => a + b),
    6,
  )}`;
  return `${kind} of ${count(cells, "cell")} in ${count(panels.length, "block")}\n${[...extentOf(grid), size].join(", ")}`;
}

function blocksAndQuality({ chart, panels, domain, topology }: Grid): string[] {
  const qualities = qualityOf(domain, topology);
  const measures = Object.keys(MEASURES) as (keyof Quality)[];
  const blocks = panels.map(({ shape }, n) => [
    String(n),
    shape.join(" x "),
    topology.orientations ? (topology.orientations[n] > 0 ? "right" : "left") : "none",
    ...measures.map((measure) => shown(qualities[n][measure].value)),
  ]);
  const worst = measures.map((measure) => {
    const { value, point } = qualities.map((quality) => quality[measure]).reduce((a, b) => (b.value > a.value ? b : a));
    return [MEASURES[measure], shown(value), chart.describePoint(point)];
  });
  return [table([["block", "cells", "handed", ...measures], ...blocks], 3), table([["worst", "", "at"], ...worst], 3)];
}

/** A part of a side, by the coordinates of its two ends along some axes. */
function part(
  grid: Grid,
  panel: number,
  side: string,
  ends: readonly (readonly [axis: number, from: number, to: number])[],
): string[] {
  const { axes } = grid.panels[panel];
  const spans = ends.map(
    ([a, ...faces]) => `${axes[a].name} ${faces.map((i) => short(axes[a].faces[i], 7)).join(" to ")}`,
  );
  return [String(panel), side, spans.join(", ")];
}

const along = ({ resolved }: Grid, { axis }: Side): number[] => resolved.filter((a) => a !== axis);

function ownPart(grid: Grid, side: Side, { panel, from, to }: Patch): string[] {
  return part(
    grid,
    panel,
    side.name,
    along(grid, side).map((a) => [a, from[a], to[a]]),
  );
}

/** The row of a join, unless the patch beyond it lists it. */
function joinRows(grid: Grid, side: Side, patch: Patch): string[][] {
  const { axis, end } = side;
  const { panel, from, to, join } = patch;
  const own = ownPart(grid, side, patch);
  if (side.kind === "periodic") return end === 0 ? [[...own, ...own.with(1, `${grid.axes[axis].name}+`)]] : [];
  if (!join) return [];
  const [first, last] = [from, to.map((i) => i - 1)].map(
    (index) => beyond(join, index.with(axis, index[axis] + 2 * end - 1)).index,
  );
  const lowest = { panel: join.panel, index: first.map((i, a) => Math.min(i, last[a])) };
  const order =
    numberOf(grid, lowest) - numberOf(grid, { panel, index: from }) || 2 * (join.axis - axis) + join.end - end;
  const ends = along(grid, side).map((a) => {
    const b = join.axes[a];
    return join.signs[a] > 0 ? ([b, first[b], last[b] + 1] as const) : ([b, first[b] + 1, last[b]] as const);
  });
  return order < 0 ? [] : [[...own, ...part(grid, join.panel, grid.axes[join.axis].name + "-+"[join.end], ends)]];
}

function section(title: string, columns: string[], rows: string[][], leftColumns = columns.length): string {
  return rows.length > 0 ? `${title}\n${table([columns, ...rows], leftColumns)}` : `${title}: none`;
}

/** What a mask leaves of its free sides, with the names that a case has given them. */
export function describeFreeSides(grid: Grid): string {
  const rows = patchesOf(grid.sides)
    .filter(({ side }) => side.kind === "boundary" && !side.isInner)
    .map(({ side, patch }) => [...ownPart(grid, side, patch), printable(side.label ?? ""), String(cellsOf(patch))]);
  return section("free sides", ["block", "side", "part", "name", "faces"], rows, 4);
}

/** The patches of some sides, block by block. */
function patchesOf(sides: readonly Side[]): { side: Side; patch: Patch }[] {
  return sides
    .flatMap((side) => side.patches.map((patch) => ({ side, patch })))
    .sort((a, b) => a.patch.panel - b.patch.panel);
}

export function describeBlocks(grid: Grid): string {
  // The blocks meet as they do in the whole grid, whatever a mask leaves of them.
  const patches = patchesOf(grid.topology.outerSides);
  const joins = patches.flatMap(({ side, patch }) => joinRows(grid, side, patch));
  const collapsed = patches
    .filter(({ side }) => side.kind === "axis")
    .map(({ side, patch }) => ownPart(grid, side, patch));
  return [
    heading(grid),
    ...blocksAndQuality(grid),
    section("joins", ["block", "side", "part", "meets", "side", "part"], joins),
    ...(collapsed.length > 0 ? [section("sides without area", ["block", "side", "part"], collapsed)] : []),
    describeFreeSides(grid),
  ].join("\n\n");
}
