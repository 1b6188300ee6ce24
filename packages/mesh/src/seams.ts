// Where the panels of a chart meet. Seams are found from positions in space, so no table of neighbours can be wrong.
import { FluxfoldError } from "@fluxfold/errors";
import { type Chart, locate, multiplyMatrices, propagatorOf } from "@fluxfold/geometry";
import { lagrangeWeights } from "@fluxfold/stencils";
import type { Block } from "./blocks.js";
import type { End, Grid, Side } from "./grid.js";
import { type Address, layer, type Tap } from "./links.js";

interface PanelSide {
  readonly panel: number;
  readonly axis: number;
  readonly end: End;
}

/** Under `2*axis + end`, the side that each panel meets there. */
export type Seams = ReadonlyMap<number, readonly PanelSide[]>;

/** Cells along the seam from which a ghost cell is interpolated. */
const TAPS = 4;

function middleOf(grid: Grid, { panel, axis, end }: PanelSide): number[] {
  return [...grid.axes.map(({ range }, a) => (a === axis ? range[end] : (range[0] + range[1]) / 2)), panel];
}

export function findSeams(grid: Grid): Seams {
  const { chart, axes } = grid;
  const seams = new Map<number, PanelSide[]>();
  if (chart.panels === 1) return seams;
  if (chart.dimension < 2 || axes.some((axis) => axis.symmetric))
    throw new FluxfoldError("a chart of panels needs cells along two or three axes");
  const sides = axes.flatMap((_, axis) =>
    ([0, 1] as const).map((end) => Array.from({ length: chart.panels }, (_, panel) => ({ panel, axis, end }))),
  );
  const positions = new Map(sides.flat().map((side) => [side, chart.position(middleOf(grid, side))]));
  const distance = (p: PanelSide, q: PanelSide): number =>
    Math.hypot(...(positions.get(p) ?? []).map((x, i) => x - (positions.get(q) ?? [])[i]));
  for (const [key, group] of sides.entries()) {
    const size = distance(group[0], sides[key ^ 1][0]);
    const met = group.flatMap((side) =>
      sides.flat().filter((other) => other !== side && distance(side, other) < 1e-9 * size),
    );
    const { name, cells, uniform } = axes[key >> 1];
    if (met.length === 0) continue;
    if (met.length !== group.length)
      throw new FluxfoldError(`the side ${name}${"-+"[key & 1]} meets another on some panels and not on others`);
    if (!uniform || cells < TAPS || met.some((other) => axes[other.axis].cells !== cells)) {
      throw new FluxfoldError(`axes that end at seams need the same number of cells, at least ${TAPS}, and no stretch`);
    }
    seams.set(key, met);
  }
  if (seams.size === 0)
    throw new FluxfoldError("the panels do not meet; leave the ranges of their axes as the chart has them");
  return seams;
}

/** A function that turns frame components at a point of one panel into those at the same place on another. */
export function spaceRotation(chart: Chart): (from: readonly number[], to: readonly number[]) => Float64Array {
  const [n, m] = [chart.dimension, chart.spaceDimension];
  const frame = chart.compile(chart.toFrame("cartesian").flat());
  return (from, to) => {
    const [start, end] = [frame(from).slice(), frame(to)];
    const rotation = new Float64Array(n * n);
    for (let i = 0; i < n * n; i++)
      for (let k = 0; k < m; k++) rotation[i] += end[Math.floor(i / n) * m + k] * start[(i % n) * m + k];
    return rotation;
  };
}

/** A function that finds a point at or beyond a side on the panel that meets it there. */
function crossing(grid: Grid, side: Side): (point: readonly number[]) => { there: PanelSide; found: number[] } {
  const { chart } = grid;
  const position = chart.compile(chart.embedding ?? []);
  const guesses = new Map<PanelSide, number[]>();
  return (point) => {
    const there = (grid.seams.get(2 * side.axis + side.end) as PanelSide[])[point[chart.dimension]];
    const corner = [...position(middleOf(grid, { ...there, end: there.end ? 0 : 1 }))];
    const target = position(point).slice();
    const tolerance = 1e-10 * Math.hypot(...corner.map((x, i) => x - target[i]));
    for (const guess of [guesses.get(there), middleOf(grid, there)]) {
      const result = guess && locate(chart, target, guess);
      if (
        !result ||
        !(result.distance < tolerance) ||
        grid.axes.some(({ range }, a) => Math.abs(result.point[a] - (range[0] + range[1]) / 2) > range[1] - range[0])
      )
        continue;
      guesses.set(there, result.point);
      return { there, found: result.point };
    }
    throw new FluxfoldError(`continued to ${chart.describePoint(point)}, the panel leaves its neighbour`, {
      path: ["grid", "chart"],
    });
  };
}

const centreOf = (grid: Grid, { panel, index }: Address): number[] => [
  ...grid.axes.map((axis, a) => axis.centres[index[a]] ?? axis.continued(index[a] + 0.5)),
  panel,
];

/** The taps of each ghost cell beyond a seam. It lies on the continued grid line, and has the frame there. */
export function seamTaps(grid: Grid, side: Side): (ghost: Address) => Tap[] {
  const [cross, rotate] = [crossing(grid, side), grid.seamRotation()];
  return (ghost) => {
    const point = centreOf(grid, ghost);
    const { there, found } = cross(point);
    let taps = [{ index: [] as number[], weight: 1, near: true }];
    for (const [a, { centres, cells, widths }] of grid.axes.entries()) {
      const exact = centres.findIndex((q) => Math.abs(q - found[a]) < 1e-9 * widths[0]);
      const below = Math.max(
        centres.findLastIndex((q) => q <= found[a]),
        0,
      );
      const first = Math.min(Math.max(below + 1 - TAPS / 2, 0), cells - TAPS);
      const used = exact >= 0 ? [exact] : Array.from({ length: TAPS }, (_, k) => first + k);
      const weights = lagrangeWeights(
        used.map((i) => centres[i]),
        found[a],
      );
      taps = taps.flatMap((tap) =>
        used.map((i, k) => ({
          index: [...tap.index, i],
          weight: tap.weight * weights[k],
          near: tap.near && (exact >= 0 || i === below || i === below + 1),
        })),
      );
    }
    const { panel } = there;
    const turn = rotate(found, point);
    return taps.map((tap) => ({
      ...tap,
      panel,
      rotation: () =>
        multiplyMatrices(
          turn,
          propagatorOf(grid.chart)(centreOf(grid, { ...tap, panel }), found),
          grid.chart.dimension,
        ),
    }));
  };
}

/** A face on a seam, as both panels number it. */
export interface SeamFace {
  readonly block: Block;
  readonly here: Address & PanelSide;
  readonly there: Address & PanelSide;
  /** Turns the frame components there into those here. */
  readonly rotation: Float64Array;
}

/** The seam faces of this process's blocks. */
export function seamFaces(grid: Grid): SeamFace[] {
  if (grid.seams.size === 0) return [];
  const rotate = grid.seamRotation();
  return grid.sides
    .filter((side) => side.kind === "seam")
    .flatMap((side) => {
      const { axis, end } = side;
      const cross = crossing(grid, side);
      const at = end * grid.axes[axis].cells;
      const touching = grid.blocks.filter((block) => axis !== grid.slots[0] || (end ? block.to : block.from) === at);
      return touching.flatMap((block) =>
        layer(grid, block, axis, at).map((index) => {
          const here = { panel: block.panel, index, axis, end };
          const point = centreOf(grid, here).with(axis, grid.axes[axis].range[end]);
          const { there, found } = cross(point);
          const match = grid.axes.map(({ centres, widths, cells }, a) =>
            a === there.axis ? there.end * cells : centres.findIndex((q) => Math.abs(q - found[a]) < 1e-6 * widths[0]),
          );
          if (match.includes(-1))
            throw new FluxfoldError(`the faces of two panels do not line up at ${grid.chart.describePoint(point)}`, {
              path: ["grid", "chart"],
            });
          return { block, here, there: { ...there, index: match }, rotation: rotate(found, point) };
        }),
      );
    });
}
