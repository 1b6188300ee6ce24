import type { Field } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import { tensors } from "@fluxfold/geometry";
import { assemble, coefficientsOf, type Plan, type SparseMatrix, tangentOf } from "@fluxfold/operators";
import { abs, add, div, type Expr, max, mul, select, ZERO } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import { type Vector, VectorSpace } from "./vectors.js";

/** A smaller field is not solved to its own size, since the squares of its weights would overflow. */
const SMALLEST = 1e-100;

/** Successive seeds give the sequences of neighbouring cells, so their bits are mixed once more. */
const scrambled = (state: number): number => Math.imul(state ^ (state >>> 15), 0x85ebca6b);

/** One field's equation g = 0. */
export interface Unknown {
  readonly field: Field;
  /** g at the cells. */
  readonly value: Tensor;
  /** The value that holds its operators, in canonical form, and what g multiplies that by. */
  readonly form: Tensor;
  readonly weight?: Expr;
  /** For the multiplier of a constraint, about how g follows it through the other fields, at the cells. */
  readonly schurDiagonal?: Expr;
  /** Whether it only serves the others, as a multiplier does, so that its own size says nothing. */
  readonly isAuxiliary?: boolean;
  /** The sign of its diagonal, if that is known. */
  readonly sign?: number;
  /** If g is a rate times a factor, such as a heat capacity: that factor, at the cells. */
  readonly mass?: Expr;
}

/** Some equations at the present values of their fields: their residual, and its derivative J along any direction. */
export class Jacobian {
  readonly space: VectorSpace;
  /** The fields' own stores. */
  readonly values: Vector;
  readonly plan: Plan;
  readonly tangent: Plan;
  /** What J depends on. */
  readonly coefficients: Pick<Plan, "reads" | "usesTime">;
  readonly isLinear: boolean;
  /** For each field, the sign of its diagonal. */
  signs: number[] = [];
  /** The s in J - s M, which holds Newton's steps back. */
  damping = 0;
  /** Fields that the equations do not see, orthonormal in the volumes. Products and solutions have no part along them. */
  nullSpace: readonly Vector[] = [];
  /** The time of the last residual. */
  time = 0;
  /** The size of each field, for which the rows' sizes were measured. */
  private magnitudes: number[] = [];
  /** The diagonal M, and the plan that fills it with the fields' own masses. */
  private readonly masses: Vector;
  private massPlan?: Plan;
  private readonly results: Vector;
  private readonly direction: Vector;
  private readonly image: Vector;

  constructor(
    readonly discretisation: Discretisation,
    readonly unknowns: readonly Unknown[],
  ) {
    const { lowering } = discretisation;
    const { geometry } = lowering;
    this.values = unknowns.map(({ field }) => lowering.holder(field).store);
    this.space = new VectorSpace(discretisation, this.values);
    this.results = unknowns.map(({ field }) => lowering.storeLike(field));
    this.direction = this.space.create();
    this.image = this.space.create();
    this.masses = this.space.create();
    const assignments = unknowns.map(({ value }, f) => [geometry.read(this.results[f], value.rank), value] as const);
    this.plan = lowering.plan([geometry.kernel({}, assignments)]);
    const seeds = this.values.flatMap((store, f) => [
      [store, this.direction[f]] as const,
      [this.results[f], this.image[f]] as const,
    ]);
    const tangent = tangentOf(this.plan, this.values, new Map(seeds));
    this.tangent = tangent.plan;
    this.coefficients = coefficientsOf(this.plan, tangent);
    this.isLinear = !this.values.some((store) => this.coefficients.reads.has(store));
  }

  /** out = g. Products are then taken at these values of the fields. */
  residual(out: Vector, time: number): void {
    this.time = time;
    this.space.bind(this.results, out);
    this.discretisation.run(this.plan, time);
  }

  /** out = J v, for the whole of v. */
  product(v: Vector, out: Vector): void {
    const { space } = this;
    space.bind(this.direction, v);
    space.bind(this.image, out);
    this.discretisation.runner.run(this.tangent, this.time);
    this.addMasses(out, v, -this.damping);
  }

  /** out += factor M v. */
  addMasses(out: Vector, v: Vector, factor: number): void {
    if (factor === 0) return;
    const added = ([own, entry, mass]: readonly Expr[], times: Expr): Expr => add(own, mul(mul(times, mass), entry));
    this.space.map("masses", out, v, this.masses, factor, added);
  }

  /** Whether some equation is known to be a rate in the true time. Those without a mass then hold at every moment. */
  get hasMasses(): boolean {
    return this.unknowns.some(({ mass }) => mass);
  }

  /** Sets M for the present values, and returns the typical rate of a cell. Without masses, M holds the sizes of the rows. */
  takeMasses(): number {
    const { space, unknowns, masses, discretisation, magnitudes } = this;
    const { lowering } = discretisation;
    if (!this.hasMasses) {
      space.map("row sizes", masses, space.weights, masses, 0, ([, weight]) => div(1, weight));
      space.scale(
        masses,
        unknowns.map(({ isAuxiliary }, f) => (isAuxiliary ? 0 : -this.signs[f] / magnitudes[f])),
      );
      return 1;
    }
    const assignments = unknowns.map(({ mass = ZERO }, f) => {
      const entries = Array.from({ length: masses[f].components }, (_, c) => masses[f].at(c));
      return [tensors.vector(entries), tensors.vector(entries.map(() => mass))] as const;
    });
    this.massPlan ??= lowering.plan([lowering.geometry.kernel({}, assignments)]);
    discretisation.run(this.massPlan, this.time);
    const times = space.spare(0);
    space.map("times", times, masses, space.weights, 0, ([, mass, weight]) => mul(mass, weight));
    return 1 / Math.max(...space.norms(times).map((time, f) => time * magnitudes[f]));
  }

  /** Takes the null space out of a vector. */
  project(v: Vector): void {
    const { space, discretisation } = this;
    for (const mode of this.nullSpace) {
      // The volumes of a chart that moves may have changed since the mode was found.
      const square = discretisation.grid.motion ? space.dot(mode, mode) : 1;
      space.combine(v, 1, v, -space.dot(mode, v) / square, mode);
    }
  }

  /** A chequerboard, or with a `seed` values without a pattern. Both follow from the cells' numbers alone. */
  fillRough(v: Vector, seed = 0): void {
    const { runner, grid } = this.discretisation;
    const { storage } = grid;
    for (const [f, store] of v.entries()) {
      const view = runner.machine.view(store);
      const { origin, strides, length } = store.layout;
      for (let c = 0; c < store.components; c++) {
        for (const { panel, from, to, row, height, width } of storage.slabs) {
          for (let i = from; i < to; i++) {
            for (let j = 0; j < height; j++) {
              const start = c * length + origin + (row + i - from) * strides[0] + j * strides[1];
              let state = Math.imul(seed ** 3 + c + 97 * f + 8191 * panel + 131071 * i + 524287 * j, 0x9e3779b1);
              for (let k = 0; k < width; k++) {
                state = (Math.imul(state, 1664525) + 1013904223) | 0;
                view[start + k] = seed ? (seed > 1 ? scrambled(state) : state) / 2 ** 31 : 1 - 2 * ((i + j + k) & 1);
              }
            }
          }
        }
      }
    }
  }

  /**
   * Finds each row's size, and each field's sign, from what J makes of rough vectors. Returns whether all are finite. If those
   * vectors are `scaled` as the fields are, a weighted residual is a fraction of the terms in its row, whatever the units.
   */
  measure(scaled = false): boolean {
    const { space, unknowns, damping } = this;
    const [rough, first, second] = [0, 1, 2].map((n) => space.spare(n));
    this.magnitudes = scaled
      ? Array.from(space.largest(this.values), (size) => (size > 0 ? Math.max(size, SMALLEST) : 1))
      : unknowns.map(() => 1);
    const imageOf = (isRandom: boolean, sizes: readonly number[], out: Vector): void => {
      this.fillRough(rough, Number(isRandom));
      if (sizes.some((size) => size !== 1)) space.scale(rough, sizes);
      this.product(rough, out);
    };
    this.damping = 0;
    imageOf(true, this.magnitudes, second);
    imageOf(false, this.magnitudes, first);
    space.map("sizes", second, first, first, 0, ([own, other]) => max(abs(own), abs(other)));
    this.signs = unknowns.map(({ sign }, f) => {
      if (sign) return sign;
      if (unknowns.length > 1)
        imageOf(
          false,
          unknowns.map((_, g) => Number(g === f)),
          first,
        );
      return Math.sign(space.dot(rough, first)) || -1;
    });
    this.damping = damping;
    // A row without a size is weighted as the largest is.
    const unit = Math.max(...space.largest(second)) || 1;
    space.map("weights", space.weights, second, second, unit, ([, size], most) => div(1, select(size, size, most)));
    return Number.isFinite(unit);
  }

  /** The number of unknowns in the whole grid. */
  get size(): number {
    return this.discretisation.grid.cells * this.values.reduce((count, { components }) => count + components, 0);
  }

  /** This process's rows of J, without damping or couplings through integrals. Unless it `isWhole`, it has only its own columns. */
  matrix(isWhole: boolean): SparseMatrix {
    const { runner } = this.discretisation;
    runner.time = this.time;
    return assemble(runner, this.plan, this.values, this.results, isWhole);
  }

  /** What damping adds to the diagonal of those rows. */
  dampingOfRows(): Float64Array {
    return this.space.read(this.masses).map((mass) => -this.damping * mass);
  }
}
