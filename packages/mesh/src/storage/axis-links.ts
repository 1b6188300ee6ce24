// Ghost cells beyond an axis, origin or pole: the cells on its far side, carried across in parallel.

import { integrate, locateOnMesh, multiplyMatrices, propagatorOf } from "@fluxfold/geometry";
import { div, mul, sqrt } from "@fluxfold/symbolic";
import type { Axis } from "../domain/axis.js";
import { type Address, centreOf, type Domain, type End, faceOf, numberOf } from "../domain/domain.js";
import type { InnerFaces } from "../topology/inner-faces.js";
import { spaceRotation } from "../topology/seam-frames.js";
import { coversAnEnd, type Side } from "../topology/sides.js";
import type { Tap, Taps } from "./link.js";
import type { Placed } from "./placed.js";
import { tapsAt } from "./point-taps.js";

/** The path across goes round the axis at this share of the first cell's width, which encloses next to nothing. */
const CLEARANCE = 1e-4;

/** A cell along one axis, with its weight, and its coordinate as reached without wrapping round. */
interface Neighbour {
  readonly index: number;
  readonly coordinate: number;
  readonly weight: number;
}

/** The one or two cells round a coordinate. */
function neighbours(axis: Axis, q: number): Neighbour[] {
  if (axis.symmetric) return [{ index: 0, coordinate: q, weight: 1 }];
  const period = axis.range[1] - axis.range[0];
  const centre = (i: number): number => axis.centreBeyond(i);
  let below = Math.floor(((q - axis.range[0]) / period) * axis.cells);
  while (centre(below) > q && centre(below - 1) < centre(below)) below--;
  while (centre(below + 1) <= q && centre(below + 1) > centre(below)) below++;
  const share = Math.min(Math.max((q - centre(below)) / (centre(below + 1) - centre(below)) || 0, 0), 1);
  const weights = share < 1e-9 ? [1] : share > 1 - 1e-9 ? [0, 1] : [1 - share, share];
  return weights.flatMap((weight, k) =>
    weight === 0 ? [] : [{ index: axis.inside(below + k), coordinate: centre(below + k), weight }],
  );
}

function nearSide(domain: Domain, { axis, end }: Side): number {
  const { range, widths, cells } = domain.axes[axis];
  return range[end] + (1 - 2 * end) * CLEARANCE * widths[end * (cells - 1)];
}

/** For each coordinate that changes on the way to the far side, how it does. Nothing, if the grid has no far side. */
export function farSide(
  { domain, topology: { inner, outerSides } }: Pick<Placed, "domain" | "topology">,
  side: Side,
): Map<number, (q: number) => number> | undefined {
  const whole = inner
    ? outerSides.find(({ kind, axis, end }) => kind === "axis" && axis === side.axis && end === side.end)
    : side;
  if (domain.panels.length > 1 || !whole || !coversAnEnd(domain, whole.patches, side.axis)) return undefined;
  const near = nearSide(domain, side);
  const { chart, axes } = domain;
  const { metric } = chart.forms;
  const a = side.axis;
  const middle = [...axes.map((axis) => axis.atShare(0.5)), 0, chart.time];
  const lengths = chart.compile(axes.map((_, b) => metric[b][b]));
  const [close, further] = [near, axes[a].centres[side.end * (axes[a].cells - 1)]].map((q) => [
    ...lengths(middle.with(a, q)),
  ]);
  const collapsed = axes.flatMap((_, b) => (b !== a && close[b] < 1e-3 * further[b] ? [b] : []));
  const azimuth =
    collapsed.find((b) => axes[b].periodic) ?? collapsed.find((b) => axes[b].symmetric && domain.invariant[b]);
  if (azimuth === undefined) return undefined;
  const polar = collapsed.find((b) => b !== azimuth);
  // At an origin the polar angle is mirrored too, which needs the grid to lie evenly about its equator.
  const spread = (b: number, share: number): number =>
    lengths(middle.with(a, near).with(b, axes[b].range[0] + share * (axes[b].range[1] - axes[b].range[0])))[azimuth];
  if (polar !== undefined && Math.abs(spread(polar, 0.2) / spread(polar, 0.8) - 1) > 1e-6) return undefined;
  const period = axes[azimuth].range[1] - axes[azimuth].range[0];
  const turning = div(
    sqrt(chart.forms.gram([a, azimuth])),
    mul(metric[a][a], Math.abs(near - axes[a].range[side.end])),
  );
  const point = middle.map((q, b) =>
    b === a ? near : b < axes.length ? (axes[b].range[0] + axes[b].range[1]) / 2 : q,
  );
  const box = { point, widths: axes.map((_, b) => (b === azimuth ? period : 0)) };
  const copies = (2 * Math.PI) / integrate(chart, [turning], { boxes: [box] }).over(box)[0];
  const isWhole = Math.abs(copies / Math.round(copies) - 1) < 1e-3;
  if (!isWhole && !axes[azimuth].symmetric) return undefined;
  const moves = new Map([[azimuth, (q: number) => q + (period * (isWhole ? Math.round(copies) : copies)) / 2]]);
  if (polar !== undefined) moves.set(polar, (q) => axes[polar].range[0] + axes[polar].range[1] - q);
  return moves;
}

/** On a mesh, blocks or parts of them may go round an axis together. A cell's mirror image is then found by its position. */
function mirrorImages(domain: Domain, { axis, end }: Side): (cell: Address, own: Address) => Tap[] | undefined {
  const { chart } = domain;
  if (!chart.parts.cells) return () => undefined;
  const position = chart.compile(chart.embedding ?? []);
  const inSpace = spaceRotation(chart);
  return (cell, own) => {
    const centre = position(centreOf(domain, cell)).slice();
    const image = position(faceOf(domain, own, axis, end)).map((x, i) => 2 * x - centre[i]);
    const point = locateOnMesh(chart, image)[0]?.point;
    return point && tapsAt(domain, { point, rotation: () => inSpace(point, centreOf(domain, own)) });
  };
}

/** Whether the way from a cell to an axis is free, and no mask or wall parts the cells round the axis there. */
function leadsToAxis(domain: Domain, inner: InnerFaces, { axis, end }: Side, tap: Address): boolean {
  const { axes } = domain.panels[tap.panel];
  const first = { ...tap, index: tap.index.with(axis, end * (axes[axis].cells - 1)) };
  const cell = numberOf(domain, first);
  const isRound = ({ periodic, cells }: Axis, a: number): boolean =>
    !periodic || inner.room(cell, a, 1, cells) === cells;
  return inner.keeps(cell) && inner.connects(first, tap) && axes.every(isRound);
}

/** The taps of each ghost cell beyond a side without area. They give it in the frame of the cell next to the side. */
export function axisTaps(grid: Placed, side: Side): Taps {
  const {
    domain,
    topology: { inner },
  } = grid;
  const { chart } = domain;
  const a = side.axis;
  const imageOf = mirrorImages(domain, side);
  const near = nearSide(domain, side);
  const moves = farSide(grid, side);
  const carry = propagatorOf(chart);
  const rotations = new Map<string, ArrayLike<number>>();
  const along = (given: number[][]): ArrayLike<number> => {
    // Paths that are alike share a rotation. It is taken at the reference, so it is the same whichever a process meets first.
    const moved = (q: number, b: number): number =>
      domain.invariant[b] ? (domain.reference[b] ?? 0) + (q - given[0][b]) : q;
    const path = given.map((point) => point.map(moved));
    const key = path.join();
    const steps = (): Float64Array[] => path.slice(1).map((point, i) => carry(path[i], point).slice());
    const rotation =
      rotations.get(key) ??
      (chart.isEuclidean
        ? carry(path[0], path[path.length - 1]).slice()
        : steps().reduce((total, step) => multiplyMatrices(step, total, chart.dimension)));
    rotations.set(key, rotation);
    return rotation;
  };
  return ({ panel, index }) => {
    const { axes } = domain.panels[panel];
    const inward = (depth: number): number => axes[a].inside(side.end ? axes[a].cells - 1 - depth : depth);
    const depth = side.end ? index[a] - axes[a].cells : -1 - index[a];
    const middleOf = (cell: readonly number[]): number[] => centreOf(domain, { panel, index: cell });
    const own = index.with(a, inward(0));
    const mirrored = index.with(a, inward(depth));
    const isOpen = (tap: Address): boolean => !inner || leadsToAxis(domain, inner, side, tap);
    const oneSided = (): Tap[] => {
      const next = index.with(
        a,
        inward(inner?.room(numberOf(domain, { panel, index: own }), a, (1 - side.end) as End, 1) ?? 1),
      );
      const rotation = (): ArrayLike<number> => along([middleOf(next), middleOf(own)]);
      return [
        { panel, index: own, weight: 2 + depth, near: true },
        { panel, index: next, weight: -1 - depth, rotation },
      ];
    };
    if (!moves) {
      const image = imageOf({ panel, index: mirrored }, { panel, index: own });
      return image?.every((tap) => domain.mask?.keeps(tap) ?? true) ? image : oneSided();
    }
    let sources = [{ index: mirrored, point: middleOf(mirrored), weight: 1 }];
    for (const [b, move] of moves) {
      sources = sources.flatMap((source) =>
        neighbours(axes[b], move(source.point[b])).map((cell) => ({
          index: source.index.with(b, cell.index),
          point: source.point.with(b, cell.coordinate),
          weight: source.weight * cell.weight,
        })),
      );
    }
    if (![own, ...sources.map((source) => source.index)].every((cell) => isOpen({ panel, index: cell })))
      return oneSided();
    const home = middleOf(own);
    return sources.map(({ point, ...tap }) => ({
      ...tap,
      panel,
      near: true,
      rotation: () => along([point, point.with(a, near), home.with(a, near), home]),
    }));
  };
}
