// Above order 2, areas and flows are values at a point, times the cells' weights Q. They are taken here as
//
//     Q D (the running integral),
//
// along each coordinate in turn, with D the divergence's own derivative. That is the point value to the grid's order.
// And since the D of different axes commute, what sums to zero over the faces of each cell still does so under D: the
// vector areas in flat space, and the flows of a solenoidal velocity.

import { type Box, propagatorOf, transformComponents } from "@fluxfold/geometry";
import { type StaggeredRules, staggeredRules } from "@fluxfold/stencils";
import type { Axis } from "../domain/axis.js";
import type { Domain } from "../domain/domain.js";
import type { Site } from "./sites.js";

/** A cell along one axis, which may lie beyond a period, and its weight. */
type Share = readonly [cell: number, weight: number];

/** Q D F at cell i, as weights on the differences of F over the cells. */
function sharesOf({ fluxFilter, boundaryDifference }: StaggeredRules, { cells, periodic }: Axis, i: number): Share[] {
  const depth = Math.min(i, cells - 1 - i);
  const row = periodic ? undefined : boundaryDifference[depth];
  if (!row) return fluxFilter.map((weight, k) => [i + k - (fluxFilter.length >> 1), weight]);
  const fromEnd = (k: number): number => (depth === i ? k : cells - 1 - k);
  return row.slice(1).map((_, k) => [fromEnd(k), row.slice(k + 1).reduce((sum, weight) => sum + weight)]);
}

/** A cell or face that counts towards a site. */
interface Part {
  /** Its place within the grid. */
  readonly box: Box;
  /** Its middle, as reached from the site without wrapping round. */
  readonly reached: number[];
  readonly weight: number;
}

function partsAt({ order, resolved }: Domain, site: Site, frozen: readonly boolean[]): Part[] {
  const point = [...site.point];
  let parts = [{ box: { point, widths: [...site.widths] }, reached: point, weight: 1 }];
  for (const a of resolved.filter((axis) => site.widths[axis] > 0)) {
    const axis = site.axis(a);
    const { faces, centres, cells, range } = axis;
    parts = parts.flatMap(({ box, reached, weight }) =>
      sharesOf(staggeredRules(order), axis, site.index[a]).map(([cell, share]) => {
        const i = axis.inside(cell);
        const middle = (faces[i] + faces[i + 1]) / 2;
        const step = middle + Math.floor(cell / cells) * (range[1] - range[0]) - centres[site.index[a]];
        return {
          box: {
            point: frozen[a] ? box.point : box.point.with(a, middle),
            widths: box.widths.with(a, frozen[a] ? axis.widths[0] : faces[i + 1] - faces[i]),
          },
          reached: reached.with(a, point[a] + step),
          weight: weight * share,
        };
      }),
    );
  }
  return parts;
}

/**
 * The function that takes the place of `over`, the integral of a tensor over a box in the frame of its middle. Only a
 * scalar, or a tensor in flat space, has such integrals. Nothing changes along the `frozen` axes.
 */
export function filteredIntegral(
  domain: Domain,
  rank: number,
  over: (box: Box) => ArrayLike<number>,
  frozen: readonly boolean[] = [],
): (site: Site) => number[] {
  const { chart } = domain;
  const known = new Map<string, number[]>();
  const integralOf = ({ box, reached }: Part, site: Site): number[] => {
    const key = String(box.point);
    const integral = known.get(key) ?? Array.from(over(box));
    known.set(key, integral);
    if (rank === 0) return integral;
    return transformComponents(integral, rank, propagatorOf(chart)(reached, site.point), chart.dimension);
  };
  return (site) => {
    const total = Array<number>(chart.dimension ** rank).fill(0);
    for (const part of partsAt(domain, site, frozen))
      for (const [c, value] of integralOf(part, site).entries()) total[c] += part.weight * value;
    return total;
  };
}
