// Ghost cells beyond a seam. They lie on the continued grid lines, and are interpolated in the panel there.

import { UnsupportedCombination } from "@fluxfold/errors";
import {
  between,
  lengthOf,
  locate,
  multiplyMatrices,
  propagatorOf,
  transformComponents,
  transpose,
} from "@fluxfold/geometry";
import { type Address, addressOf, centreOf, type Domain, faceOf, numberOf } from "../domain/domain.js";
import { type Crossing, crossingsOf, spaceRotation } from "../topology/seam-frames.js";
import { beyond, type Join, type Side } from "../topology/sides.js";
import type { Taps } from "./link.js";
import type { Placed } from "./placed.js";
import { type Place, tapOf, tapsAt } from "./point-taps.js";

/** A straight line may move by so many cells along a seam for each cell across it. */
const STEEPEST = 2;

/** A line that bends by less than this angle is straight but for round-off. */
const STRAIGHT = 1e-12;

/** A function that says whether a line of a mesh bends at a seam no more than twice as much as at the node before. */
function smoothness(domain: Domain): (crossing: Crossing) => boolean {
  const { chart } = domain;
  const jacobian = chart.compile(transpose(chart.forms.jacobian ?? []).flat());
  const frame = chart.compile(chart.toFrame("cartesian").flat());
  const { spaceDimension: size, dimension } = chart;
  /** The direction out of a block at a depth, in the frame of its face. */
  const outward = (face: Crossing["here"], depth: number, sign: number): number[] => {
    const point = faceOf(domain, face, face.axis, face.end);
    const units = frame(point);
    point[face.axis] += (1 - 2 * face.end) * depth;
    const tangent = Array.from(jacobian(point).subarray(face.axis * size, (face.axis + 1) * size));
    return transformComponents(
      tangent.map((entry) => (sign * (2 * face.end - 1) * entry) / lengthOf(tangent)),
      1,
      units,
      dimension,
    );
  };
  return ({ here, there, rotation }) => {
    const last = outward(here, 0.5, 1);
    const next = transformComponents(outward(there, 0.5, -1), 1, rotation(), dimension);
    return lengthOf(between(last, next)) <= 2 * lengthOf(between(last, outward(here, 1.5, 1))) + STRAIGHT;
  };
}

/** A function that gives the point of the other panel that lies a coordinate step beyond a face. */
function straightOn(domain: Domain, axis: number): (crossing: Crossing, step: number) => number[] {
  const { chart, panels } = domain;
  const n = chart.dimension;
  const tangents = chart.compile(chart.forms.tangents.flat());
  const duals = chart.compile(chart.forms.duals.flat());
  const tangentAt = (face: Crossing["here"]): number[] =>
    Array.from(tangents(faceOf(domain, face, face.axis, face.end)).subarray(face.axis * n, (face.axis + 1) * n));
  const isSmooth = chart.parts.cells && smoothness(domain);
  return (crossing, step) => {
    const { here, there, rotation } = crossing;
    const { axes } = panels[there.panel];
    const facing = faceOf(domain, there, there.axis, there.end);
    const own = tangentAt(here);
    const turned = own.map((_, j) => own.reduce((sum, entry, i) => sum + step * entry * rotation()[i * n + j], 0));
    const gradients = duals(crossing.facing());
    let shifts = axes.map((_, a) => turned.reduce((sum, entry, i) => sum + entry * gradients[a * n + i], 0));
    // A smooth line is followed, as within a block. So is any in a thin layer, which a straight line would leave at once.
    const reach = STEEPEST * Math.abs(step / panels[here.panel].axes[axis].widths[here.index[axis]]);
    const isSteep = axes.some(({ widths }, a) => a !== there.axis && Math.abs(shifts[a]) > reach * widths[0]);
    if (isSmooth && (isSteep || isSmooth(crossing))) {
      const across = lengthOf(turned) / lengthOf(tangentAt(there));
      shifts = axes.map((_, a) => (a === there.axis ? (1 - 2 * there.end) * across : 0));
    }
    const within = axes.map((other, a) =>
      other.periodic || other.symmetric
        ? facing[a] + shifts[a]
        : Math.min(Math.max(facing[a] + shifts[a], other.continued(-1)), other.continued(other.cells + 1)),
    );
    return [...within, there.panel];
  };
}

function refuseOrder({ order }: Domain, cause: string): never {
  const need = `order ${order} needs grid lines that go on smoothly into the panel beyond a seam, for upwind transport or a model`;
  throw new UnsupportedCombination("order-grid", `${need}, but ${cause}; use order 2`, { path: ["scheme", "order"] });
}

/** A function that finds a ghost cell's place. */
function places(domain: Domain, { axis, end }: Side): (ghost: Address, join: Join) => Place {
  const { chart, panels } = domain;
  const n = chart.dimension;
  const cross = crossingsOf(domain);
  const carry = propagatorOf(chart);
  const inSpace = chart.embedding && spaceRotation(chart);
  const straight = straightOn(domain, axis);
  const position = chart.compile(chart.embedding ?? []);
  const tangent = chart.compile(chart.forms.tangents[axis]);
  return (ghost, join) => {
    const index = ghost.index.with(axis, end * (panels[ghost.panel].axes[axis].cells - 1));
    const crossing = cross({ panel: ghost.panel, index, axis, end }, join);
    const { here, there, rotation } = crossing;
    const centre = centreOf(domain, ghost);
    const face = faceOf(domain, here, axis, end);
    // A formula is followed only a little way beyond its panel, but the lines of a mesh go on.
    const width = panels[ghost.panel].axes[axis].widths[index[axis]];
    const step = chart.parts.cells ? (ghost.index[axis] - index[axis] + 0.5 - end) * width : centre[axis] - face[axis];
    if (inSpace && !chart.parts.cells && !join.gluing) {
      const start = centreOf(domain, beyond(join, ghost.index));
      const { point, distance } = locate(chart, [...position(centre)], start);
      // Above order 2, waves grow where a ghost cell is extrapolated from beyond the panel's edge.
      const reach = domain.order > 2 ? 0.5 + 1e-9 : 1;
      const isNear = panels[join.panel].axes.every(
        ({ range }, a) => Math.abs(point[a] - (range[0] + range[1]) / 2) <= reach * (range[1] - range[0]),
      );
      if (distance < 1e-9 * Math.abs(step) * Math.hypot(...tangent(face)) && isNear)
        return { point, rotation: () => inSpace(point, centre) };
    }
    if (domain.order > 2 && !join.gluing) {
      const line = `the line of panel ${ghost.panel} through ${chart.describePoint(face)}`;
      refuseOrder(domain, `${line} does not stay in panel ${join.panel} for three cells`);
    }
    // A straight step from the face serves a mesh, a written join, and a panel whose formula does not go on into its neighbour.
    const point = straight(crossing, step);
    const throughFace = (): ArrayLike<number> => {
      const toFace = multiplyMatrices(rotation(), carry(point, faceOf(domain, there, there.axis, there.end)), n);
      return multiplyMatrices(carry(face, centre), toFace, n);
    };
    return { point, rotation: throughFace };
  };
}

/** A wide stencil, which reads `depth` ghost cells, needs them to a higher order. The further ones weigh less, and need less. */
export function seamTaps({ domain, topology: { inner } }: Placed, side: Side, depth: number): Taps {
  const { uniform, name } = domain.axes[side.axis];
  if (domain.order > 2 && !uniform) refuseOrder(domain, `${name} is stretched`);
  const placeOf = places(domain, side);
  return (ghost, patch) => {
    const join = patch.join as Join;
    const index = ghost.index[side.axis];
    const layer = side.end ? index + 1 - domain.panels[ghost.panel].axes[side.axis].cells : -index;
    const place = placeOf(ghost, join);
    const taps = tapsAt(domain, place, 2 * (depth - layer));
    const first = beyond(join, ghost.index.with(side.axis, index - (2 * side.end - 1) * (layer - 1)));
    if (!inner || taps.every((tap) => inner.connects(first, tap))) return taps;
    // Beside a mask or a wall, the grid line itself is followed as far as it goes.
    const last = inner.walk(numberOf(domain, first), join.axis, (1 - 2 * join.end) * (layer - 1));
    return [tapOf(domain, place, addressOf(domain, last.cell))];
  };
}
