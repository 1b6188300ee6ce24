// The fields that steady equations do not see.

import { FluxfoldError, LIMITS } from "@fluxfold/errors";
import { allAtomsIn, cartesianTotals, randomNumbers } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { CellData, type Grid, Pool, rangeOverCells, sumOverCells } from "@fluxfold/mesh";
import { nullCombinations, rigidModes } from "@fluxfold/operators";
import { addScaled } from "../linear/assembled/sparse.js";
import type { Jacobian, Unknown } from "../linear/jacobian.js";
import type { Vector } from "../linear/vectors.js";

function addProducts(out: Float64Array, weights: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let cell = 0; cell < out.length; cell++) out[cell] += weights[cell] * a[cell] * b[cell];
}

function magnitudes(values: Float64Array): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) result[i] = Math.abs(values[i]);
  return result;
}

/** Arrays by field, component and cell, in the inner product of the volumes. */
class Arrays {
  private readonly volumes: Float64Array;

  constructor(private readonly jacobian: Jacobian) {
    this.volumes = jacobian.discretisation.volumesAt(jacobian.time);
  }

  /** A formula's values for one of the fields, and zeros for the others. */
  of(f: number, formula: Tensor): Float64Array {
    const { space, discretisation, unknowns, time } = this.jacobian;
    const vector = space.spare(0);
    space.clear(vector);
    discretisation.runner.write(vector[f], CellData.sample(unknowns[f].field.grid, formula, time).components);
    return space.read(vector);
  }

  inner(a: Float64Array, b: Float64Array): number {
    const { grid } = this.jacobian.discretisation;
    const { volumes } = this;
    const amounts = new Float64Array(volumes.length);
    for (let first = 0; first < a.length; first += volumes.length)
      addProducts(amounts, volumes, a.subarray(first), b.subarray(first));
    return sumOverCells(grid, amounts);
  }
}

/** What the equations make of a change of the fields, into the spare vector 1. A nonlinear term may have no slope at the first guess. */
function imageOf(jacobian: Jacobian, mode: Float64Array): Vector {
  const { space, values, time } = jacobian;
  const [change, image, saved] = [0, 1, 2].map((n) => space.spare(n));
  space.write(change, mode);
  if (jacobian.isLinear) {
    jacobian.product(change, image);
    return image;
  }
  space.combine(saved, 1, values);
  space.combine(values, 1, saved, 0.37, change);
  jacobian.residual(image, time);
  space.combine(values, 1, saved);
  jacobian.residual(change, time);
  space.combine(image, 1, image, -1, change);
  return image;
}

/** The tensors of a field's kind that are the same everywhere. */
function uniformTensors(grid: Grid, field: Unknown["field"]): Tensor[] {
  const totals = cartesianTotals(grid, field.rank).map(([, weight]) => weight);
  const hasIdentity = field.rank === 2 && totals.length < field.components.length;
  return hasIdentity ? [...totals, tensors.identity(grid.chart.dimension)] : totals;
}

/** Whether the equations in one pool may read the fields in another: across a wall, or through a measure. */
function couplesPools({ unknowns, discretisation }: Jacobian): boolean {
  const { conditions, forms } = discretisation.lowering;
  const atoms = unknowns.flatMap(({ form, value }) => [...allAtomsIn(form), ...allAtomsIn(value)]);
  const holders = [
    ...unknowns.map(({ field }) => field),
    ...atoms.flatMap((atom) => (atom.kind === "held" ? [atom.holder] : [])),
  ];
  const inData = holders
    .flatMap((holder) => conditions.dataOf(holder))
    .flatMap((term) => allAtomsIn(forms.reader.data(conditions.present(term))));
  return conditions.readsAcross || [...atoms, ...inData].some(({ kind }) => kind === "measure" || kind === "supplied");
}

/** The pools in which some uniform field may be free. Where pools do not feel each other, one image serves for them all. */
function loosePools(jacobian: Jacobian, arrays: Arrays, pools: readonly Pool[]): readonly Pool[] {
  const { space, unknowns, values, discretisation } = jacobian;
  const { grid } = discretisation;
  const ofCell = grid.topology.pools?.ofCell;
  if (!ofCell || couplesPools(jacobian)) return pools;
  const { firstCell, localCells } = grid.storage;
  const uniform = unknowns.flatMap(({ field }, f) => uniformTensors(grid, field).map((tensor) => ({ f, tensor })));
  const weights = space.read(space.weights);
  const draw = randomNumbers({ seed: 1, range: [0.5, 1.5] });
  // Each image, as a fraction of the sizes of its rows, is added up into a few sums for each pool.
  const count = 4 * uniform.length + 1;
  const images = uniform.map(({ f, tensor }) => {
    const sums = new Float64Array(count * pools.length);
    const image = space.read(imageOf(jacobian, arrays.of(f, tensor)));
    for (let n = 0; n < image.length; n++) {
      const cell = firstCell + (n % localCells);
      const row = Math.floor(n / localCells) * grid.cells + cell;
      sums[count * ofCell[grid.wholeNumberOf(cell)] + (row % count)] += draw(row) * weights[n] * image[n];
    }
    grid.communicator.reduce("sum", sums);
    return sums;
  });
  const size = Math.max(1, ...(jacobian.isLinear ? [] : space.largest(values)));
  return pools.filter((_, p) => {
    const columns = images.map((sums) => [...sums.subarray(count * p, count * (p + 1))]);
    // This is far above the rounding, so that a pool in doubt is kept for the closer test.
    const tolerance = 1e-7 * Math.max(size, ...columns.map((column) => Math.hypot(...column)));
    return !Number.isFinite(tolerance) || nullCombinations(columns, tolerance).combinations.length > 0;
  });
}

/** The fields that are uniform in a pool, and that the equations take to zero: each by itself, or those of several fields together. */
function uniformModes(jacobian: Jacobian, arrays: Arrays, pools: readonly Pool[]): Float64Array[] {
  const { space, unknowns, values, discretisation } = jacobian;
  const { grid } = discretisation;
  const isFree = (mode: Float64Array): boolean => {
    const image = imageOf(jacobian, mode);
    const [least, most] = rangeOverCells(grid, mode);
    const size = Math.max(-least, most, jacobian.isLinear ? 0 : Math.max(...space.largest(values)));
    if (!(Math.max(...space.largest(image, true)) <= 2e-13 * size)) return false;
    // A multiplier stands only under a gradient. Elsewhere a term may hide in the round-off, but unlike that it has one sign.
    if (unknowns.some(({ schurDiagonal }, f) => schurDiagonal && candidatesOf[f].includes(mode))) return true;
    const work = space.read(image);
    const isScalar = rangeOverCells(grid, [Number(mode.some((entry) => entry !== 0 && entry !== 1))])[1] === 0;
    return !isScalar || Math.abs(arrays.inner(work, mode)) <= 0.99 * arrays.inner(magnitudes(work), mode);
  };
  const candidatesOf = unknowns.map(({ field }, f) => {
    return uniformTensors(grid, field).flatMap((weight) => {
      const whole = arrays.of(f, weight);
      return pools.map((pool) => pool.restrict(whole));
    });
  });
  const candidates = candidatesOf.flat();
  const free = candidates.filter(isFree);
  const others = candidates.filter((mode) => !free.includes(mode));
  if (others.length < 2) return free;

  // Sums over a few hundred scattered sets of rows are enough to propose a combination.
  const images = others.map((mode) => {
    const sums = new Float64Array(401);
    const draw = randomNumbers({ seed: 1, range: [0.5, 1.5] });
    for (const [run, entries] of space
      .runsOf(space.read(imageOf(jacobian, mode)))
      .flat()
      .entries()) {
      for (let cell = 0, row = run * grid.cells + grid.storage.firstCell; cell < entries.length; cell++, row++)
        sums[row % sums.length] += draw(row) * entries[cell];
    }
    grid.communicator.reduce("sum", sums);
    return [...sums];
  });
  const scale = Math.max(...images.map((image) => Math.hypot(...image)));
  const combined = nullCombinations(images, 1e-9 * scale).combinations.map((weights) => {
    const mode = new Float64Array(others[0].length);
    for (const [k, weight] of weights.entries()) addScaled(mode, weight, others[k]);
    return mode;
  });
  return [...free, ...combined.filter(isFree)];
}

/** Finds the null space of some equations again and again, as their coefficients change. */
export class NullSpace {
  private readonly vectors: Vector[] = [];
  /** For each field, its rigid motions as formulas. */
  private rigid?: ReturnType<typeof rigidModes>[];
  /** Their values, which last unless the chart moves. */
  private sampled?: Float64Array[];

  private readonly pools: Pool[];

  constructor(private readonly jacobian: Jacobian) {
    this.pools = Pool.allOf(jacobian.discretisation.grid);
  }

  /** Refuses more pools than there is room for, with an array for each. */
  private checkRoom(pools: readonly Pool[]): void {
    const { length } = pools;
    if (length > 1 && 8 * length * this.jacobian.size > LIMITS.memoryBytes / 4)
      throw new FluxfoldError(
        `the grid falls into ${this.pools.length} separate pools, too many for a solve of this size to find the level of each; leave the small ones out, such as the cells${pools[length - 1].place}`,
      );
  }

  private rigidMotions(arrays: Arrays): Float64Array[] {
    const { unknowns, discretisation } = this.jacobian;
    this.rigid ??= unknowns.map(({ field }) => {
      const constraints = unknowns.filter((other) => other.field !== field).map(({ form }) => form);
      const modes = rigidModes(discretisation.lowering, field, this.pools, constraints);
      this.checkRoom([...new Set(modes.flat().map(({ pool }) => pool))]);
      return modes;
    });
    if (this.sampled && !discretisation.grid.motion) return this.sampled;
    this.sampled = this.rigid.flatMap((modes, f) =>
      modes.map((parts) => {
        const [mode, ...others] = parts.map(({ pool, motion }) => pool.restrict(arrays.of(f, motion)));
        for (const other of others) addScaled(mode, 1, other);
        return mode;
      }),
    );
    return this.sampled;
  }

  /** They are orthonormal in the volumes. */
  find(): Vector[] {
    const { jacobian, vectors } = this;
    const arrays = new Arrays(jacobian);
    const loose = loosePools(jacobian, arrays, this.pools);
    this.checkRoom(loose);
    const found: Float64Array[] = [];
    for (const candidate of [...uniformModes(jacobian, arrays, loose), ...this.rigidMotions(arrays)]) {
      const mode = candidate.slice();
      for (const earlier of found) addScaled(mode, -arrays.inner(mode, earlier), earlier);
      const size = arrays.inner(mode, mode);
      if (size > 1e-12 * arrays.inner(candidate, candidate)) found.push(mode.map((entry) => entry / Math.sqrt(size)));
    }
    return found.map((mode, n) => {
      vectors[n] ??= jacobian.space.create();
      jacobian.space.write(vectors[n], mode);
      return vectors[n];
    });
  }
}
