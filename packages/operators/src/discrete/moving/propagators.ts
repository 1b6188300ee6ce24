// Parallel transport from each cell to its faces, on a chart whose frames turn against each other as it moves.

import { type Matrix, product, transpose } from "@fluxfold/geometry";
import type { End, Grid, Site } from "@fluxfold/mesh";
import { add, div, type Expr, mul, neg, select, sum } from "@fluxfold/symbolic";
import type { AtTime, TimedFormulas } from "./timed-formulas.js";

/**
 * exp(G) for an antisymmetric G of at most three dimensions, by Cayley's transform 1 + 2 (T + T^2)/(1 + |T|^2), which is
 * orthogonal for any T. With T = G tan(a/2)/a, to the terms in a^4, the angle a is right to the sixth order.
 */
function rotationBy(generator: Matrix): Matrix {
  const square = sum(generator.flatMap((row, i) => row.slice(0, i).map((entry) => mul(entry, entry))));
  const factor = add(1 / 2, mul(square, add(1 / 24, div(square, 240))));
  const tangent = generator.map((row) => row.map((entry) => mul(factor, entry)));
  const twice = product(tangent, tangent);
  const weight = div(2, add(1, mul(mul(factor, factor), square)));
  return tangent.map((row, i) => row.map((entry, j) => add(Number(i === j), mul(weight, add(entry, twice[i][j])))));
}

const rowsOf = (entries: readonly Expr[], n: number): Matrix =>
  Array.from({ length: n }, (_, i) => entries.slice(i * n, (i + 1) * n));

/** A rotation of the plane, with only two entries to work out. */
const planar = ([[cosine], [sine]]: Matrix): Matrix => [
  [cosine, neg(sine)],
  [sine, cosine],
];

/** In flat space it is E(face)^T E(centre). Elsewhere the connection is taken half-way. Beyond an open side it is the identity. */
export function toFaces({ chart }: Grid, formulas: TimedFormulas, axis: number, end: End): AtTime<Expr[]> {
  const n = chart.dimension;
  const centre = (site: Site): number => site.point[axis];
  const face = (site: Site): number => site.faceCoordinate(axis, end);
  const isOpen = (site: Site, side: End): boolean => ["boundary", "axis"].includes(site.kindAt(axis, side));
  const isBeyond = formulas.numberAlong(axis, (site) => {
    const index = site.index[axis];
    return Number((index < 0 && isOpen(site, 0)) || (index >= site.axis(axis).cells && isOpen(site, 1)));
  });
  const inSpace = (): AtTime<Matrix> => {
    const frame = chart.toFrame("cartesian").flat();
    const [from, to] = [centre, face].map((place) => formulas.alongAxis(frame, axis, place));
    return (time) => product(rowsOf(to(time), n), transpose(rowsOf(from(time), n)));
  };
  const byConnection = (): AtTime<Matrix> => {
    const connection = chart.forms.connection[axis].flat();
    const halfWay = formulas.alongAxis(connection, axis, (site) => (centre(site) + face(site)) / 2);
    const back = formulas.numberAlong(axis, (site) => centre(site) - face(site));
    return (time) => rotationBy(rowsOf(halfWay(time), n).map((row) => row.map((entry) => mul(back, entry))));
  };
  const rotation = chart.isEuclidean ? inSpace() : byConnection();
  return (time) => {
    const rows = rotation(time).map((row, i) => row.map((entry, j) => select(isBeyond, Number(i === j), entry)));
    return (n === 2 ? planar(rows) : rows).flat();
  };
}
