// Which panels have a right-handed frame.

import { transpose } from "@fluxfold/geometry";
import { dot, mul, sub } from "@fluxfold/symbolic";
import { mat3 } from "gl-matrix";
import { handedness } from "../domain/check-chart.js";
import { type Domain, indicesIn } from "../domain/domain.js";
import { crossingsOf } from "./seam-frames.js";
import type { Join, Patch, Side } from "./sides.js";

/** 1 if a join keeps the handedness of the coordinates, else -1. */
function parityOf(domain: Domain, { axis, end }: Side, { panel, from }: Patch, join: Join): number {
  const n = domain.chart.dimension;
  const rotation = crossingsOf(domain)({ panel, index: from, axis, end }, join).rotation();
  const padded = Array.from({ length: 9 }, (_, c) =>
    c < 3 * n && c % 3 < n ? rotation[Math.floor(c / 3) * n + (c % 3)] : Number(c % 4 === 0),
  );
  return Math.sign(mat3.determinant(padded as unknown as mat3));
}

/** Each panel takes the side of its neighbours, and the first keeps its own. Nothing, if a way round turns the frame over. */
function alongSeams(domain: Domain, sides: readonly Side[], own: readonly number[]): number[] | undefined {
  const signs = own.map(() => 0);
  const joined = own.map((): [panel: number, parity: number][] => []);
  for (const side of sides)
    for (const patch of side.patches)
      if (patch.join) joined[patch.panel].push([patch.join.panel, parityOf(domain, side, patch, patch.join)]);
  for (const first of signs.keys()) {
    if (signs[first] !== 0) continue;
    signs[first] = own[first];
    const reached = [first];
    for (const panel of reached) {
      for (const [next, parity] of joined[panel]) {
        if (signs[next] === -signs[panel] * parity) return undefined;
        if (signs[next] === 0) reached.push(next);
        signs[next] = signs[panel] * parity;
      }
    }
  }
  return signs;
}

/** Whether the normals of a closed surface point inward: the flux of the position is three times the volume inside. */
function pointsInward({ chart, panels }: Domain, signs: readonly number[]): boolean {
  const [u, v] = transpose(chart.forms.jacobian ?? []);
  const normal = [1, 2, 0].map((i) => sub(mul(u[i], v[(i + 1) % 3]), mul(u[(i + 1) % 3], v[i])));
  const flux = chart.compile([dot(normal, chart.embedding ?? [])]);
  let total = 0;
  let size = 0;
  for (const [panel, { axes }] of panels.entries()) {
    const area = axes.reduce((product, { range }) => product * (range[1] - range[0]), 1);
    for (const index of indicesIn([0, 0], [16, 16])) {
      const point = axes.map(({ range }, a) => range[0] + ((index[a] + 0.5) / 16) * (range[1] - range[0]));
      const value = signs[panel] * area * flux([...point, panel])[0];
      total += value;
      size += Math.abs(value);
    }
  }
  return total < -1e-3 * size;
}

/**
 * For each panel, 1 if its frame is right-handed, else -1. A closed surface is oriented outward, and any other curved chart by its
 * axis order. Nothing, on a manifold that has no orientation, such as a Moebius band.
 */
export function findOrientations(domain: Domain, sides: readonly Side[]): number[] | undefined {
  const { chart, panels } = domain;
  const isSurface = chart.dimension === 2 && chart.spaceDimension === 3;
  const signs = alongSeams(domain, sides, isSurface ? panels.map(() => 1) : handedness(domain));
  const isClosed = isSurface && sides.every((side) => side.kind !== "boundary");
  return signs && isClosed && pointsInward(domain, signs) ? signs.map((sign) => -sign) : signs;
}
