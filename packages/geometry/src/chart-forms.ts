import {
  abs,
  add,
  differentiate,
  div,
  dot,
  type Expr,
  max,
  mul,
  neg,
  ONE,
  sqrt,
  sub,
  sum,
  ZERO,
} from "@fluxfold/symbolic";

export type Matrix = readonly (readonly Expr[])[];

export function transpose<T>(matrix: readonly (readonly T[])[]): T[][] {
  return matrix[0].map((_, j) => matrix.map((row) => row[j]));
}

export function product(a: Matrix, b: Matrix): Matrix {
  const columns = transpose(b);
  return a.map((row) => columns.map((column) => dot(row, column)));
}

const minor = (m: Matrix, i: number, j: number): Matrix => m.toSpliced(i, 1).map((row) => row.toSpliced(j, 1));
const cofactor = (m: Matrix, i: number, j: number): Expr => mul((-1) ** (i + j), determinant(minor(m, i, j)));

function determinant(m: Matrix): Expr {
  return m.length === 0 ? ONE : sum(m[0].map((entry, j) => mul(entry, cofactor(m, 0, j))));
}

function inverse(m: Matrix): Matrix {
  return m.map((row, i) => row.map((_, j) => div(cofactor(m, j, i), determinant(m))));
}

/** Gram-Schmidt in axis order is Cholesky's factorisation g = U^T U, with U upper triangular. */
function cholesky(metric: Matrix): Matrix {
  const upper: Expr[][] = [];
  for (const [i, row] of metric.entries()) {
    const rest = row.map((entry, j) => sub(entry, sum(upper.map((above) => mul(above[i], above[j])))));
    const length = sqrt(rest[i]);
    upper.push(rest.map((entry, j) => (j < i ? ZERO : j === i ? length : div(entry, length))));
  }
  return upper;
}

/** The geometry of a chart as exact formulas of its coordinates. */
export class ChartForms {
  /** `jacobian[i][a]` is the derivative of Cartesian coordinate i along coordinate a. Only with an embedding. */
  readonly jacobian?: Matrix;
  readonly metric: Matrix;
  readonly inverseMetric: Matrix;
  /** `tangents[a]` holds the frame components of the coordinate basis vector e_a. */
  readonly tangents: Matrix;
  /** `duals[a]` holds the frame components of the gradient of coordinate a. */
  readonly duals: Matrix;
  /** `frame[i][a]` is Cartesian component i of unit vector a. Only with an embedding. */
  readonly frame?: Matrix;
  /** The root of the metric's determinant. */
  readonly volumeElement: Expr;
  private symbols?: readonly Matrix[];
  private rotations?: readonly Matrix[];

  constructor(
    readonly coordinates: readonly Expr[],
    source: { readonly embedding: readonly Expr[] } | { readonly metric: Matrix },
  ) {
    if ("embedding" in source) {
      this.jacobian = source.embedding.map((x) => coordinates.map((q) => differentiate(x, q)));
      this.metric = product(transpose(this.jacobian), this.jacobian);
    } else this.metric = source.metric;
    const upper = cholesky(this.metric);
    this.inverseMetric = inverse(this.metric);
    this.tangents = transpose(upper);
    this.duals = inverse(upper);
    this.frame = this.jacobian && product(this.jacobian, this.duals);
    this.volumeElement = this.signedVolume ? abs(this.signedVolume) : sqrt(determinant(this.metric));
  }

  /** The Jacobian determinant, where the chart fills the space that it is embedded in. */
  get signedVolume(): Expr | undefined {
    return this.jacobian?.length === this.coordinates.length ? determinant(this.jacobian) : undefined;
  }

  /** The derivative of that determinant by the tangent of an axis: in Cartesian components, the vector area of the faces across it. */
  cofactors(axis: number): Expr[] {
    const { jacobian = [] } = this;
    return jacobian.map((_, i) => cofactor(jacobian, i, axis));
  }

  /** The determinant of the metric restricted to some axes: the square of the area that they span. */
  gram(axes: readonly number[]): Expr {
    return determinant(axes.map((a) => axes.map((b) => this.metric[a][b])));
  }

  /** The area of a face across `axis`, per unit of the other coordinates. */
  areaElement(axis: number): Expr {
    return sqrt(max(this.gram(this.coordinates.map((_, a) => a).filter((a) => a !== axis)), 0));
  }

  private along(expr: Expr, axis: number): Expr {
    return differentiate(expr, this.coordinates[axis]);
  }

  private matrix(entry: (i: number, j: number) => Expr): Matrix {
    return this.coordinates.map((_, i) => this.coordinates.map((_, j) => entry(i, j)));
  }

  /** `christoffel[a][b][c]` = g^ad (d_b g_dc + d_c g_db - d_d g_bc) / 2. */
  get christoffel(): readonly Matrix[] {
    const g = this.metric;
    const lowered = (d: number, b: number, c: number): Expr =>
      mul(0.5, sub(add(this.along(g[d][c], b), this.along(g[d][b], c)), this.along(g[b][c], d)));
    this.symbols ??= this.inverseMetric.map((row) =>
      this.matrix((b, c) => sum(row.map((up, d) => mul(up, lowered(d, b, c))))),
    );
    return this.symbols;
  }

  /** `connection[c][i][j]` is unit vector i dotted with the covariant derivative of unit vector j along coordinate c. */
  get connection(): readonly Matrix[] {
    this.rotations ??= this.coordinates.map((_, c) => {
      const carried = product(
        this.matrix((a, b) => this.christoffel[a][c][b]),
        this.duals,
      );
      const change = this.matrix((a, j) => add(this.along(this.duals[a][j], c), carried[a][j]));
      const omega = product(transpose(this.tangents), change);
      return this.matrix((i, j) => (i === j ? ZERO : i > j ? omega[i][j] : neg(omega[j][i])));
    });
    return this.rotations;
  }

  /** d_c omega_d - d_d omega_c + [omega_c, omega_d]: how far the frame turns round a unit rectangle in two coordinates. */
  curvatureForm(c: number, d: number): Matrix {
    const half = (p: number, q: number): Matrix => {
      const square = product(this.connection[p], this.connection[q]);
      return this.matrix((i, j) => add(this.along(this.connection[q][i][j], p), square[i][j]));
    };
    const first = half(c, d);
    const second = half(d, c);
    return this.matrix((i, j) => sub(first[i][j], second[i][j]));
  }

  /** R^a_bcd = d_c G^a_db - d_d G^a_cb + G^a_ce G^e_db - G^a_de G^e_cb, with G the Christoffel symbols. */
  riemann(a: number, b: number, c: number, d: number): Expr {
    const G = this.christoffel;
    const half = (p: number, q: number): Expr =>
      add(this.along(G[a][q][b], p), sum(G.map((_, e) => mul(G[a][p][e], G[e][q][b]))));
    return c === d ? ZERO : sub(half(c, d), half(d, c));
  }

  get ricci(): Matrix {
    return this.matrix((b, d) => sum(this.coordinates.map((_, a) => this.riemann(a, b, a, d))));
  }

  get scalarCurvature(): Expr {
    return dot(this.inverseMetric.flat(), this.ricci.flat());
  }
}
