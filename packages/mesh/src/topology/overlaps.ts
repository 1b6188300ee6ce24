// Panels that cover the same place, or touch where their faces do not match.

import { FluxfoldError } from "@fluxfold/errors";
import { between, lengthOf, locate, type Point } from "@fluxfold/geometry";
import type { NumericFunction } from "@fluxfold/symbolic";
import { centreOf, type Domain, faceOf, indicesIn } from "../domain/domain.js";
import { scattered } from "../domain/probes.js";
import { describeFace, type OuterFace } from "./joins.js";
import type { Side } from "./sides.js";

/** Points to an axis from which a search in a panel may start. */
const LATTICE = [0, 64, 24, 8];
/** Faces of each patch that are tried. */
const TRIED = 5;
/** A point this share of a cell outside a face counts as touching it. */
const OUTSIDE = 0.02;

/** Finds the points of one panel by their positions. */
class Finder {
  private readonly starts: { point: number[]; position: number[] }[];
  private readonly bounds: [number, number][];

  constructor(
    private readonly domain: Domain,
    private readonly panel: number,
    position: NumericFunction,
  ) {
    const { axes } = domain.panels[panel];
    const counts = axes.map(({ cells }) => Math.min(cells, LATTICE[axes.length]));
    this.starts = indicesIn(
      counts.map(() => 0),
      counts.map((count) => count + 1),
    ).map((index) => {
      const point = [
        ...axes.map((axis, a) => axis.atShare(Math.min(Math.max(index[a] / counts[a], 1e-3), 1 - 1e-3))),
        panel,
      ];
      return { point, position: [...position(point)] };
    });
    this.bounds = this.starts[0].position.map((_, i) => {
      const values = this.starts.map((start) => start.position[i]);
      const [least, most] = [Math.min, Math.max].map((pick) => pick(...values));
      return [least - 0.05 * (most - least), most + 0.05 * (most - least)];
    });
  }

  /** The point at a position, if that lies inside the panel, within `tolerance`. */
  find(target: Point, tolerance: number): number[] | undefined {
    if (this.bounds.some(([least, most], i) => target[i] < least - tolerance || target[i] > most + tolerance))
      return undefined;
    const distances = this.starts.map(({ position }) => position.reduce((sum, x, i) => sum + (x - target[i]) ** 2, 0));
    const nearest = this.starts[distances.indexOf(Math.min(...distances))];
    const { point, distance } = locate(this.domain.chart, target, nearest.point);
    const isInside = this.domain.panels[this.panel].axes.every(
      ({ range }, a) => point[a] > range[0] && point[a] < range[1],
    );
    return isInside && distance < tolerance ? point : undefined;
  }
}

/** Refuses panels that overlap. Returns a complaint if free faces lie against cells that they do not match. */
export function checkOverlaps(
  domain: Domain,
  sides: readonly Side[],
  isWall: (side: Side) => boolean,
): string | undefined {
  const { chart, panels } = domain;
  const position = chart.compile(chart.embedding ?? []);
  const finders = panels.map((_, panel) => new Finder(domain, panel, position));
  let complaint: string | undefined;
  const check = (side: Side, face: OuterFace): void => {
    const { axis, end } = side;
    const centre = centreOf(domain, face);
    const [inside, middle] = [centre, faceOf(domain, face, axis, end)].map((point) => [...position(point)]);
    const outward = between(inside, middle);
    const outside = middle.map((x, i) => x + 2 * OUTSIDE * outward[i]);
    const isElsewhere = (point: number[]): boolean =>
      point[chart.dimension] !== face.panel ||
      domain.axes.some(({ widths }, a) => Math.abs(point[a] - centre[a]) > 2 * widths[face.index[a]]);
    const find = (target: Point): number[] | undefined =>
      finders
        .map((finder) => finder.find(target, 1e-3 * lengthOf(outward)))
        .find((point) => point && isElsewhere(point));
    const twin = find(inside);
    if (twin)
      throw new FluxfoldError(
        `the blocks overlap: the cell at ${chart.describePoint(centre)} is also at ${chart.describePoint(twin)}`,
      );
    const behind = side.kind === "boundary" && !isWall(side) && !complaint && find(outside);
    if (behind)
      complaint = `the faces do not line up at a seam: ${describeFace(domain, face)} touches ${chart.describePoint(behind)}`;
  };
  for (const side of sides.filter(({ kind }) => kind === "boundary" || kind === "seam")) {
    for (const { panel, from, to, join } of side.patches) {
      for (let k = 0; k < (join ? 1 : TRIED); k++) {
        const index = from.map((first, a) => first + Math.floor(scattered(k, a) * (to[a] - first)));
        check(side, { panel, index, axis: side.axis, end: side.end });
      }
    }
  }
  return complaint;
}
