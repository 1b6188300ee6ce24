// Ghost cells beyond a seam. They lie on the continued grid lines, and are interpolated in the panel there.

import { locate, multiplyMatrices, propagatorOf } from "@fluxfold/geometry";
import { lagrangeWeights } from "@fluxfold/stencils";
import type { Axis } from "../domain/axis.js";
import { type Address, centreOf, type Domain, faceOf } from "../domain/domain.js";
import { crossings, spaceRotation } from "../topology/seam-frames.js";
import { beyond, type Join, type Side } from "../topology/sides.js";
import type { Taps } from "./link.js";

/** A ghost cell's place on the other panel, and how to turn frame components from there into its own. */
interface Place {
  readonly point: number[];
  rotation(): ArrayLike<number>;
}

/** A function that finds a ghost cell's place. */
function places(domain: Domain, { axis, end }: Side): (ghost: Address, join: Join) => Place {
  const { chart, panels } = domain;
  const n = chart.dimension;
  const cross = crossings(domain);
  const carry = propagatorOf(chart);
  const inSpace = spaceRotation(chart);
  const position = chart.compile(chart.embedding ?? []);
  const tangent = chart.compile(chart.forms.tangents[axis]);
  const duals = chart.compile(chart.forms.duals.flat());
  return (ghost, join) => {
    const own = panels[ghost.panel].axes[axis];
    const { here, there, rotation } = cross(
      { ...ghost, index: ghost.index.with(axis, end * (own.cells - 1)), axis, end },
      join,
    );
    const centre = centreOf(domain, ghost);
    const [face, facing] = [here, there].map((side) => faceOf(domain, side, side.axis, side.end));

    // A straight step from the face serves a mesh, and a panel whose formula does not go on into its neighbour.
    const step = Array.from(tangent(face), (entry) => entry * (centre[axis] - face[axis]));
    const turned = step.map((_, j) => step.reduce((sum, entry, i) => sum + entry * rotation[i * n + j], 0));
    const gradients = duals(facing);
    const straight = facing.map((q, a) =>
      a < n ? turned.reduce((sum, entry, i) => sum + entry * gradients[a * n + i], q) : q,
    );
    const { axes } = panels[join.panel];
    if (!chart.parts.cells) {
      const target = [...position(centre)];
      const size = Math.hypot(...step);
      const start = centreOf(domain, { panel: join.panel, index: beyond(join, ghost.index).index });
      const { point, distance } = locate(chart, target, start);
      const isNear = axes.every(
        ({ range }, a) => Math.abs(point[a] - (range[0] + range[1]) / 2) <= range[1] - range[0],
      );
      if (distance < 1e-9 * size && isNear) return { point, rotation: () => inSpace(point, centre) };
    }
    const point = straight.map((q, a) =>
      a < n ? Math.min(Math.max(q, axes[a].continued(-1)), axes[a].continued(axes[a].cells + 1)) : q,
    );
    const throughFace = (): ArrayLike<number> =>
      multiplyMatrices(carry(face, centre).slice(), multiplyMatrices(rotation, carry(point, facing), n), n);
    return { point, rotation: throughFace };
  };
}

/** The cells along one axis that a value at q is interpolated from, with their weights. */
function tapsAlong(
  { centres, cells, widths }: Axis,
  q: number,
  most: number,
): { i: number; weight: number; near: boolean }[] {
  let below = 0;
  for (let above = cells; above - below > 1; ) {
    const middle = (below + above) >> 1;
    if (centres[middle] <= q) below = middle;
    else above = middle;
  }
  const exact = [below, below + 1].find((i) => Math.abs(centres[i] - q) < 1e-9 * widths[i]);
  if (exact !== undefined) return [{ i: exact, weight: 1, near: true }];
  const count = Math.min(most, cells);
  const first = Math.min(Math.max(below + 1 - (count >> 1), 0), cells - count);
  const weights = lagrangeWeights([...centres.subarray(first, first + count)], q);
  return weights.map((weight, k) => ({ i: first + k, weight, near: first + k === below || first + k === below + 1 }));
}

export function seamTaps(domain: Domain, side: Side): Taps {
  const { chart, panels, order } = domain;
  const placeOf = places(domain, side);
  // A mesh has kinks, across which a curve would not help.
  const most = chart.parts.cells ? 2 : order + 2;
  return (ghost, patch) => {
    const join = patch.join as Join;
    const { panel } = join;
    const place = placeOf(ghost, join);
    let taps = [{ index: [] as number[], weight: 1, near: true }];
    for (const [a, axis] of panels[panel].axes.entries()) {
      const along = tapsAlong(axis, place.point[a], most);
      taps = taps.flatMap((tap) =>
        along.map(({ i, weight, near }) => ({
          index: [...tap.index, i],
          weight: tap.weight * weight,
          near: tap.near && near,
        })),
      );
    }
    let turn: ArrayLike<number> | undefined;
    const rotationOf = (index: readonly number[]): ArrayLike<number> => {
      turn ??= place.rotation();
      return multiplyMatrices(
        turn,
        propagatorOf(chart)(centreOf(domain, { panel, index }), place.point),
        chart.dimension,
      );
    };
    return taps.map((tap) => ({ ...tap, panel, rotation: () => rotationOf(tap.index) }));
  };
}
