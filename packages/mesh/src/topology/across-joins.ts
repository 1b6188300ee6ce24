// Whether a formula goes on across the joins that a user has written.

import { between, lengthOf, type Tensor, transformComponents } from "@fluxfold/geometry";
import { faceOf, numberOf } from "../domain/domain.js";
import { scattered } from "../domain/probes.js";
import { fitsDomain } from "../domain/symmetry.js";
import type { Placed } from "../storage/placed.js";
import { TRIED_TIMES } from "./join-map.js";
import { crossingsOf } from "./seam-frames.js";
import { facesOf, type Join, type Patch } from "./sides.js";

/** A point of a join, the same point on its other side, and the rotation of frame components from there to here. */
export interface JoinedPoints {
  /** The cell behind it, by its number in the whole grid. */
  readonly cell: number;
  readonly here: number[];
  readonly there: number[];
  readonly rotation: Float64Array;
}

/** The points that are tried on each side. */
const TRIED = 12;

/** Some points of each such join. Those of one that moves are taken at several times. */
export function joinedPoints({ domain, topology }: Pick<Placed, "domain" | "topology">): JoinedPoints[] {
  const isWritten = ({ join }: Patch): boolean => join?.isWritten === true && !join.isReturn;
  return topology.sides.flatMap(({ axis, end, patches }) => {
    const faces = patches
      .filter(isWritten)
      .flatMap((patch) => facesOf({ axis, end, patches: [patch] }).map((face) => ({ face, join: patch.join as Join })));
    const tried = Array.from(
      { length: Math.min(faces.length, TRIED) },
      (_, k) => faces[Math.floor(scattered(k, 0) * faces.length)],
    );
    return tried.map(({ face, join }, k) => {
      const { facing, rotation } = crossingsOf(domain)(face, join);
      const here = faceOf(domain, face, axis, end);
      const time = TRIED_TIMES[k % TRIED_TIMES.length];
      return {
        cell: numberOf(domain, face),
        here: [...here, domain.chart.time],
        there: [...(join.gluing?.image(here, time) ?? facing()), domain.chart.time],
        rotation: rotation(),
      };
    });
  });
}

/** Whether a steady formula is a field on a grid: it has its symmetries and periods, and goes on across its joins. */
export function fitsGrid(grid: Pick<Placed, "domain" | "topology">, tensor: Tensor): boolean {
  const { chart } = grid.domain;
  const values = chart.compile(tensor.components);
  const pairs = joinedPoints(grid).map(({ here, there, rotation }) => [
    [...values(here)],
    transformComponents([...values(there)], tensor.rank, rotation, chart.dimension),
  ]);
  const inside = grid.domain.probes.map((point) => lengthOf([...values(point)]) || 0);
  const size = Math.max(...inside, ...pairs.flat().map(lengthOf));
  return (
    fitsDomain(grid.domain, tensor) && pairs.every(([own, other]) => lengthOf(between(own, other)) <= 1e-12 * size)
  );
}
