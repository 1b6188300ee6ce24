// Finds the translation or the rotation that lays one side of a mesh on another, as in a blade passage.

import { FluxfoldError } from "@fluxfold/errors";
import { type Point, SAME_PLACE } from "@fluxfold/geometry";
import { greatest } from "d3-array";
import { mat3, vec3 } from "gl-matrix";
import type { Domain } from "../domain/domain.js";
import { meetingsOf, shapesOf } from "./joins.js";
import { describeFace, type OuterFace, type Shape } from "./outer-faces.js";
import type { Join } from "./sides.js";

const inSpace = ([x, y, z = 0]: Point): vec3 => Float64Array.of(x, y, z) as unknown as vec3;
const newVector = (): vec3 => inSpace([0, 0]);
const newMatrix = (): mat3 => new Float64Array(9) as unknown as mat3;

/** The middle of a side, and the corners of its faces as seen from there. */
function spread(shapes: readonly Shape[]): { middle: vec3; arms: vec3[]; outward: vec3 } {
  const middle = newVector();
  const outward = newVector();
  for (const { point, edges } of shapes) {
    vec3.scaleAndAdd(middle, middle, inSpace(point), 1 / shapes.length);
    vec3.subtract(outward, outward, inSpace(edges[0]));
  }
  return {
    middle,
    outward,
    arms: shapes.flatMap(({ corners }) => corners.map((corner) => vec3.subtract(newVector(), inSpace(corner), middle))),
  };
}

/** A right-handed frame, by columns, with its first vector along one arm and its second towards another. */
function frameOf(first: vec3, second: vec3): mat3 {
  const x = vec3.normalize(newVector(), first);
  const z = vec3.normalize(newVector(), vec3.cross(newVector(), x, second));
  const y = vec3.cross(newVector(), z, x);
  return mat3.set(newMatrix(), x[0], x[1], x[2], y[0], y[1], y[2], z[0], z[1], z[2]);
}

/** The rotations that may lay one side on the other, the smallest first. Two arms far apart fix each. */
function rotationsOf(own: ReturnType<typeof spread>, other: ReturnType<typeof spread>, isPlane: boolean): mat3[] {
  const first = greatest(own.arms, vec3.length) as vec3;
  const size = vec3.length(first);
  const isSame = (p: number, q: number): boolean => Math.abs(p - q) <= SAME_PLACE * size;
  const distinct = (arms: readonly vec3[]): vec3[] =>
    arms.filter((arm, n) => arms.findIndex((known) => isSame(vec3.distance(arm, known), 0)) === n);
  const offLine = (arm: vec3): number => vec3.length(vec3.cross(newVector(), first, arm)) / size;
  const second = greatest(own.arms, offLine) as vec3;
  const frames = distinct(other.arms.filter((arm) => isSame(vec3.length(arm), size))).flatMap((image) => {
    if (isPlane) return [[frameOf(first, inSpace([0, 0, 1])), frameOf(image, inSpace([0, 0, 1]))]];
    // A straight side leaves a turn about itself open, which the way out of the mesh then fixes.
    if (isSame(offLine(second), 0))
      return [[frameOf(first, own.outward), frameOf(image, vec3.negate(newVector(), other.outward))]];
    const fits = (arm: vec3): boolean =>
      isSame(vec3.length(arm), vec3.length(second)) && isSame(vec3.distance(arm, image), vec3.distance(second, first));
    return distinct(other.arms.filter(fits)).map((arm) => [frameOf(first, second), frameOf(image, arm)]);
  });
  const rotations = frames.map(([from, to]) => mat3.multiply(newMatrix(), to, mat3.transpose(newMatrix(), from)));
  const trace = (rotation: mat3): number => rotation[0] + rotation[4] + rotation[8];
  return [mat3.identity(newMatrix()), ...rotations.sort((p, q) => trace(q) - trace(p))];
}

/** The joins of the faces of both sides, under the least motion that lays every face of the one on a face of the other. */
export function joinsByMotion(
  domain: Domain,
  from: readonly OuterFace[],
  to: readonly OuterFace[],
): Map<OuterFace, Join> {
  const { spaceDimension } = domain.chart;
  if (from.length !== to.length)
    throw new FluxfoldError(`the one side has ${from.length} faces and the other ${to.length}, so they cannot meet`);
  if (from.some((face) => to.includes(face))) throw new FluxfoldError("a side that is joined to itself needs a map");
  const [shapes, targets] = [from, to].map((faces) => shapesOf(domain, faces));
  const [own, other] = [shapes, targets].map(spread);
  const byFace = new Map(targets.map((shape) => [shape.face, shape]));
  for (const rotation of rotationsOf(own, other, spaceDimension === 2)) {
    const turned = (vector: vec3): vec3 => vec3.transformMat3(vector, vector, rotation);
    const pointOf = (vector: vec3): Point => Array.from(vector).slice(0, spaceDimension);
    const placed = (point: Point): Point =>
      pointOf(vec3.add(newVector(), turned(vec3.subtract(newVector(), inSpace(point), own.middle)), other.middle));
    const moved = shapes.map(({ face, corners, point, edges }) => ({
      face,
      corners: corners.map(placed),
      point: placed(point),
      edges: edges.map((edge) => pointOf(turned(inSpace(edge)))),
    }));
    const { joins } = meetingsOf(domain, [...moved, ...targets]);
    const meets = (shape: Shape): boolean => {
      const partner = byFace.get(joins.get(shape.face)?.partner as OuterFace);
      return partner !== undefined && liesOpposite(shape, partner);
    };
    if (moved.every(meets)) return new Map([...joins].map(([face, { join }]) => [face, join]));
  }
  throw new FluxfoldError(
    `no translation or rotation lays the side with ${describeFace(domain, from[0])} on the other, node for node; they do not have the same shape`,
  );
}

/** Whether the cells of two faces that meet lie on opposite sides of them. */
function liesOpposite(here: Shape, there: Shape): boolean {
  const [edge, crossing] = here.edges
    .slice(1)
    .filter((_, n) => n % 2 === 0)
    .map(inSpace);
  const across = (shape: Shape): vec3 => {
    const normal = vec3.cross(newVector(), edge, inSpace(shape.edges[0]));
    return crossing ? vec3.scale(normal, edge, vec3.dot(normal, crossing)) : normal;
  };
  return vec3.dot(across(here), across(there)) < 0;
}
