// Which face lies against which under a map, and whether they meet one to one.

import { FluxfoldError, UnsupportedCombination } from "@fluxfold/errors";
import { cellHolding, type Domain, faceOf, numberOf } from "../domain/domain.js";
import type { JoinMap } from "./join-map.js";
import { joinAt } from "./joins.js";
import { axesAlong, describeFace, type OuterFace } from "./outer-faces.js";
import type { Join } from "./sides.js";

/** Faces meet one to one if their middles and their widths agree to this share of a cell. */
const SAME_FACE = 1e-6;

/** How far a point lies from the middle of a face along each axis, in cells. Round a period it goes the short way. */
export function slipFrom(domain: Domain, face: OuterFace, point: readonly number[]): number[] {
  return domain.panels[face.panel].axes.map(({ symmetric, periodic, cells, centres, widths }, a) => {
    if (symmetric || a === face.axis) return 0;
    const slip = (point[a] - centres[face.index[a]]) / widths[face.index[a]];
    return periodic ? slip - cells * Math.round(slip / cells) : slip;
  });
}

/** The join that lays one face on another, cell for cell along both. Nothing, if the map does not keep the cells' widths. */
function joinOf(domain: Domain, here: OuterFace, there: OuterFace, jacobian: readonly number[][]): Join | undefined {
  const widthOf = ({ panel, index }: OuterFace, a: number): number => domain.panels[panel].axes[a].widths[index[a]];
  const [own, others] = [here, there].map((face) => axesAlong(face).filter((a) => !domain.axes[a].symmetric));
  const stepOf = (a: number, b: number): number => (jacobian[b][a] * widthOf(here, a)) / widthOf(there, b);
  const facing = [others, others.toReversed()].find((list) =>
    own.every((a, n) => Math.abs(Math.abs(stepOf(a, list[n])) - 1) < SAME_FACE),
  );
  if (!facing) return undefined;
  const axes = [...here.index.keys()].with(here.axis, there.axis);
  const signs = axes.map((_, a): number => (a === here.axis && here.end === there.end ? -1 : 1));
  for (const [n, a] of own.entries()) {
    axes[a] = facing[n];
    signs[a] = Math.sign(stepOf(a, facing[n]));
  }
  return joinAt(here, there, axes, signs);
}

/** The same join, as the other face has it. */
function reversed(here: OuterFace, there: OuterFace, { axes, signs }: Join): Join {
  const back = axes.map((_, b) => axes.indexOf(b));
  return joinAt(
    there,
    here,
    back,
    back.map((a) => signs[a]),
  );
}

/** A shift by a part of a cell interpolates along the side. That conserves only between equal cells round a period. */
function checkSlide(domain: Domain, map: JoinMap, along: ReadonlySet<number>): void {
  const rough = [...along].find((b) => !domain.axes[b].periodic || !domain.axes[b].uniform);
  const shift = map.moves ? "a shift that changes with time" : "a shift by a part of a cell";
  if (rough !== undefined)
    throw new UnsupportedCombination(
      "slide-axis",
      `${shift} needs a periodic axis of equal cells, and ${domain.axes[rough].name} is none`,
    );
  if (!map.isSmooth)
    throw new UnsupportedCombination(
      "slide-axis",
      `${shift} needs the whole metric to go on across the join, and here the grid lines have a kink`,
    );
}

/** The joins of the faces of both sides. A face whose image is not on the other side stays free. */
export function joinsByMap(
  domain: Domain,
  from: readonly OuterFace[],
  to: readonly OuterFace[],
  map: JoinMap,
): Map<OuterFace, Join> {
  const byCell = new Map(to.map((face) => [numberOf(domain, face), face]));
  const slidesAlong = new Set(map.movesAlong);
  const pairs = from.flatMap((here) => {
    const point = faceOf(domain, here, here.axis, here.end);
    const image = map.image(point, 0);
    // An image midway between two faces goes with the upper one, whatever its round-off.
    const nudged = image.map((q, b) => q + SAME_FACE * (domain.axes[b]?.widths[0] ?? 0));
    const there = byCell.get(numberOf(domain, cellHolding(domain, nudged)));
    if (!there || slipFrom(domain, there, image).some((slip) => !(Math.abs(slip) <= 0.5 + 2 * SAME_FACE))) return [];
    for (const [b, slip] of slipFrom(domain, there, image).entries())
      if (Math.abs(slip) > SAME_FACE) slidesAlong.add(b);
    const join = joinOf(domain, here, there, map.jacobian(point));
    if (!join)
      throw new FluxfoldError(
        `the cells do not line up: those at ${describeFace(domain, here)} and at ${describeFace(domain, there)} differ in width`,
      );
    return [{ here, there, join }];
  });
  if (pairs.length === 0) throw new FluxfoldError("the map takes no face of the one side onto the other");
  const slides = slidesAlong.size > 0;
  if (slides) checkSlide(domain, map, slidesAlong);
  if (slides && (pairs.length < Math.max(from.length, to.length) || from[0] === to[0]))
    throw new UnsupportedCombination(
      "slide-axis",
      "a shift by a part of a cell must take the whole of one side onto another",
    );
  const gluing = { ...map, slides };
  const joins = new Map<OuterFace, Join>();
  const partners = new Map<OuterFace, OuterFace>();
  for (const { here, there, join } of pairs) {
    if (here === there)
      throw new FluxfoldError(
        `the map lays ${describeFace(domain, here)} on itself; a side that is folded needs an even number of cells`,
      );
    // A side that is folded onto itself meets each pair twice.
    if (partners.get(here) === there) continue;
    const taken = [here, there].find((face) => partners.has(face));
    if (taken) throw new FluxfoldError(`the map lays two faces on ${describeFace(domain, taken)}`);
    partners.set(here, there).set(there, here);
    joins.set(there, { ...reversed(here, there, join), gluing, isReturn: true }).set(here, { ...join, gluing });
  }
  return joins;
}
