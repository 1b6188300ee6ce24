// The fields that steady equations do not see, and how far their data may fail to fit.
import { tensors } from "@fluxfold/geometry";
import { CellData, type Grid } from "@fluxfold/mesh";
import { cartesianTotals, type Field, type Lowering, nullCombinations, rigidModes } from "@fluxfold/operators";
import { addScaled, largest, multiply, rowSizes, type SparseMatrix } from "../linear/sparse.js";

/** A x by the kernels. They take differences first, so they lose fewer digits than the matrix does. */
export type Product = (x: Float64Array) => Float64Array;

/** How far the sum of some data may be from their integral: a share that falls as 1/n^2, and half of every jump up to a share `roughest`. */
export function truncationOf(grid: Grid, data: Float64Array, roughest: number): number {
  const { volumes, cells, shape } = grid;
  const counts = shape.slice(grid.chart.panels > 1 ? 1 : 0);
  const strides = counts.map((_, a) => counts.slice(a + 1).reduce((product, n) => product * n, 1));
  const share = Math.min(2 / Math.min(...counts.filter((n) => n > 1)) ** 2, 0.1);
  const jumps = data.reduce((total, value, i) => {
    // Cells next to a boundary hold its flux, which is no roughness of the data.
    const isInner = counts.every(
      (n, a) => n < 5 || Math.abs((Math.floor(i / strides[a]) % n) - (n - 1) / 2) < (n - 1) / 2 - grid.order + 1,
    );
    const bends = isInner
      ? strides.reduce(
          (sum, step, a) => sum + (counts[a] < 5 ? 0 : Math.abs(data[i - step] - 2 * value + data[i + step]) / 4),
          0,
        )
      : 0;
    return total + volumes[i % cells] * (bends || 0);
  }, 0);
  const size = integral(grid, data, Math.abs);
  return share * size + Math.min(jumps, roughest * size);
}

export function integral(
  { volumes, cells }: Grid,
  values: Float64Array,
  entry: (value: number, i: number) => number,
): number {
  return values.reduce((sum, value, i) => sum + volumes[i % cells] * entry(value, i), 0);
}

/** A field that the equations do not see, with the entry that is held at zero in its place. */
export interface Freedom {
  readonly mode: Float64Array;
  readonly pin: number;
}

/** One long vector that holds a formula's values for one of the fields, and zeros for the others. */
function vectorOf(fields: readonly Field[], field: Field, data: CellData): Float64Array {
  const runs = fields.flatMap((other) =>
    other.components.map((_, c) => (other === field ? data.components[c] : undefined)),
  );
  const vector = new Float64Array(runs.length * data.grid.cells);
  for (const [run, values] of runs.entries()) if (values) vector.set(values, run * data.grid.cells);
  return vector;
}

/** The uniform fields that the matrix takes to zero: each by itself, or those of several fields together. */
function uniformModes(grid: Grid, fields: readonly Field[], matrix: SparseMatrix, product: Product): Float64Array[] {
  const sizes = rowSizes(matrix);
  const isFree = (mode: Float64Array): boolean => {
    if (multiply(matrix, mode).some((image, i) => Math.abs(image) > 1e-13 * sizes[i] * largest(mode))) return false;
    // A term may be weak enough to hide in the matrix's round-off. Unlike round-off, it has one sign.
    // Boundary data that are lost beside the mode have one sign too, but they do not grow with it.
    const single = product(mode);
    const work = product(mode.map((entry) => 2 * entry)).map((image, i) => (image - single[i]) * mode[i]);
    const isScalar = mode.every((entry) => entry === 0 || entry === 1);
    return !isScalar || Math.abs(integral(grid, work, (value) => value)) <= 0.99 * integral(grid, work, Math.abs);
  };
  const candidates = fields.flatMap((field) => {
    const totals = cartesianTotals(grid, field.rank).map(([, weight]) => weight);
    const weights =
      field.rank === 2 && totals.length < field.components.length
        ? [...totals, tensors.identity(grid.chart.dimension)]
        : totals;
    return weights.map((weight) => vectorOf(fields, field, CellData.sample(grid, weight)));
  });
  const free = candidates.filter(isFree);
  const others = candidates.filter((mode) => !free.includes(mode));
  if (others.length < 2) return free;
  // A few hundred rows are enough to propose a combination.
  const stride = Math.ceil(matrix.rows / 400) | 1;
  const images = others.map((mode) => Array.from(product(mode).filter((_, i) => i % stride === 0)));
  const scale = Math.max(...images.map((image) => Math.hypot(...image)));
  const combined = nullCombinations(images, 1e-9 * scale).combinations.map((weights) => {
    const mode = new Float64Array(matrix.rows);
    for (const [k, weight] of weights.entries()) addScaled(mode, weight, others[k]);
    return mode;
  });
  return [...free, ...combined.filter(isFree)];
}

/** The modes are orthogonal in the inner product of the volumes. */
export function freedomsOf(
  lowering: Lowering,
  fields: readonly Field[],
  matrix: SparseMatrix,
  product: Product,
): Freedom[] {
  const { grid } = lowering;
  const { volumes, cells } = grid;
  const vectors = fields.filter((field) => field.rank === 1);
  const rigid = vectors.flatMap((field) => {
    const constraints = fields.filter((other) => other !== field).map((other) => lowering.forms.equation(other));
    return rigidModes(lowering, field, constraints).map((motion) =>
      vectorOf(fields, field, CellData.sample(grid, motion)),
    );
  });
  const inner = (a: Float64Array, b: Float64Array): number => integral(grid, a, (value, i) => value * b[i]);
  const found: (Freedom & { reduced: Float64Array })[] = [];
  for (const candidate of [...uniformModes(grid, fields, matrix, product), ...rigid]) {
    const mode = candidate.slice();
    for (const earlier of found)
      addScaled(mode, -inner(mode, earlier.mode) / inner(earlier.mode, earlier.mode), earlier.mode);
    if (!(inner(mode, mode) > 1e-12 * inner(candidate, candidate))) continue;
    const reduced = mode.slice();
    for (const earlier of found)
      addScaled(reduced, -reduced[earlier.pin] / earlier.reduced[earlier.pin], earlier.reduced);
    const weight = (i: number): number => Math.abs(reduced[i]) * volumes[i % cells];
    const pin = reduced.reduce((best, _, i) => (weight(i) > weight(best) * (1 + 1e-9) ? i : best), 0);
    found.push({ mode, reduced, pin });
  }
  return found;
}
