// Points that form no lattice. On a plane or a sphere, values are linear in each triangle of Delaunay's triangulation.

import Delaunator from "delaunator";
import { vec3 } from "gl-matrix";
import { type Embedding, embeddingOf } from "./embedding.js";
import { Found, type Interpolant, type Loader } from "./interpolant.js";
import { KdTree } from "./kd-tree.js";
import { describe, distance, type Placing } from "./placing.js";
import { rangeOf, type Samples } from "./samples.js";

/** A triangle with an edge this much longer than is usual at any of its corners spans a gap in the data. */
const LONGEST_EDGE = 5;
/** A point's triangle is looked for at so many of its neighbours. */
const NEIGHBOURS = [1, 8, 64];

/** det(a, b, c). */
const determinant = (a: readonly number[], b: readonly number[], c: readonly number[]): number =>
  a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);

/** Stereographic projection keeps circles, and so Delaunay's triangles. Its centre, a point itself, joins the hull. */
function sphericalTriangles(points: readonly number[][]): number[] {
  const [centre] = points;
  const other = Math.abs(centre[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0];
  const u = vec3.normalize([0, 0, 0], vec3.cross([0, 0, 0], centre, other));
  const v = vec3.cross([0, 0, 0], centre, u);
  const flat = points.slice(1).flatMap((point) => {
    const depth = distance(point, centre) ** 2;
    return [vec3.dot(point, u) / depth, vec3.dot(point, v) / depth];
  });
  const { triangles, hull } = new Delaunator(flat);
  const fan = [...hull].flatMap((corner, i) => [0, corner + 1, hull[(i + 1) % hull.length] + 1]);
  return [...triangles.map((corner) => corner + 1), ...fan];
}

/** The triangles at each point, without those that span a gap. */
function trianglesAt(points: readonly number[][], isSphere: boolean): number[][][] {
  const corners = isSphere ? sphericalTriangles(points) : [...new Delaunator(points.flat()).triangles];
  const triangles = Array.from({ length: corners.length / 3 }, (_, t) => corners.slice(3 * t, 3 * t + 3));
  const edgesOf = (triangle: number[]): number[] =>
    triangle.map((corner, k) => distance(points[corner], points[triangle[(k + 1) % 3]]));
  const lengths = points.map((): number[] => []);
  for (const triangle of triangles) {
    const edges = edgesOf(triangle);
    for (const [k, corner] of triangle.entries()) lengths[corner].push(edges[k], edges[(k + 2) % 3]);
  }
  const usual = lengths.map((list) => list.sort((a, b) => a - b)[(list.length - 1) >> 1]);
  const around = points.map((): number[][] => []);
  for (const triangle of triangles) {
    const [, middle] = triangle.map((corner) => usual[corner]).sort((a, b) => a - b);
    if (Math.max(...edgesOf(triangle)) > LONGEST_EDGE * middle) continue;
    for (const corner of triangle) around[corner].push(triangle);
  }
  return around;
}

export class ScatteredInterpolant implements Interpolant {
  readonly description: string;
  readonly coverage: string;
  private readonly embed: Embedding;
  /** The distinct points, and the sample at each. */
  private readonly points: number[][] = [];
  private readonly samples: number[] = [];
  private readonly tree: KdTree;
  /** The share of the way to the second nearest point within which coordinates are at the nearest. */
  private snap = 1e-9;
  private around?: number[][][];

  /** `columns` has each direction's coordinate for every sample. */
  constructor(
    columns: readonly Float64Array[],
    private readonly placing: Placing,
    source: Samples,
  ) {
    this.embed = embeddingOf(placing, columns);
    const sizes = source.components.map((values) => Math.max(...rangeOf(values).map(Math.abs)));
    const seen = new Map<string, number>();
    for (const sample of columns[0].keys()) {
      const coordinates = columns.map((values) => values[sample]);
      const point = this.embed(coordinates);
      if (point.some(Number.isNaN)) continue;
      const key = point.map((x) => Math.round(x * 1e12)).join();
      const twin = seen.get(key);
      if (twin === undefined) {
        seen.set(key, sample);
        this.points.push(point);
        this.samples.push(sample);
        continue;
      }
      // East and north differ between the samples at a pole, though the vector is the same.
      const differs = source.components.some((values, c) => Math.abs(values[twin] - values[sample]) > 1e-6 * sizes[c]);
      if (differs && (source.rank === 0 || columns.every((values) => values[twin] === values[sample])))
        throw source.repeated(twin, sample, describe(placing.directions, coordinates));
    }
    const axes = this.embed(columns.map(() => 0)).map((_, a) => Float64Array.from(this.points, (point) => point[a]));
    this.tree = new KdTree(axes);
    this.description = `${this.points.length} scattered points`;
    this.coverage =
      columns.length === 2
        ? `which are ${this.description} that do not surround it closely`
        : `which are ${this.description}; with ${columns.length} coordinates, only a lattice can be interpolated`;
  }

  /** Allows for rounded coordinates, if `isEveryCell` then finds a sample for every cell. */
  allowRounding(share: number, isEveryCell: () => boolean): void {
    const strict = this.snap;
    this.snap = share;
    if (!isEveryCell()) this.snap = strict;
  }

  sampleAt(coordinates: readonly number[]): number | undefined {
    const [first, second] = this.tree.nearest(this.embed(coordinates), 2);
    return second && first.distance <= this.snap * second.distance ? this.samples[first.point] : undefined;
  }

  evaluate(coordinates: readonly number[], load: Loader, result: Float64Array): Found | undefined {
    if (coordinates.length !== 2 || coordinates.some(Number.isNaN) || this.points.length < 3) return undefined;
    this.around ??= trianglesAt(this.points, this.placing.anglesAt !== undefined);
    const position = this.embed(coordinates);
    for (const count of NEIGHBOURS) {
      for (const { point } of this.tree.nearest(position, count)) {
        for (const triangle of this.around[point]) {
          const weights = this.weightsIn(triangle, position);
          if (!weights) continue;
          const values = new Float64Array(result.length);
          result.fill(0);
          for (const [k, weight] of weights.entries()) {
            if (weight < 1e-14) continue;
            load(this.samples[triangle[k]], values);
            for (let c = 0; c < result.length; c++) result[c] += weight * values[c];
          }
          return Found.between;
        }
      }
    }
    return undefined;
  }

  /** Barycentric weights, as det(p, b, c) : det(a, p, c) : det(a, b, p). A point of the plane is (x, y, 1). */
  private weightsIn(triangle: readonly number[], position: number[]): number[] | undefined {
    const lift = (point: number[]): number[] => (point.length === 3 ? point : [point[0], point[1], 1]);
    const p = lift(position);
    const [a, b, c] = triangle.map((corner) => lift(this.points[corner]));
    const shares = [determinant(p, b, c), determinant(a, p, c), determinant(a, b, p)];
    const total = shares[0] + shares[1] + shares[2];
    const weights = shares.map((share) => share / total);
    // On a sphere, the opposite point has the same weights.
    const isFacing = total * determinant(a, b, c) > 0;
    return isFacing && weights.every((weight) => weight > -1e-9) ? weights : undefined;
  }
}
