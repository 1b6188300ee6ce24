import type { Field } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import { assemble, coefficientsOf, type Plan, type SparseMatrix, tangentOf } from "@fluxfold/operators";
import { abs, add, div, type Expr, max, mul, select, ZERO } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import { type Vector, VectorSpace } from "./vectors.js";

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
  /** The fraction of each row's size that is added to its diagonal, to hold Newton's steps back. */
  damping = 0;
  /** Fields that the equations do not see, orthonormal in the volumes. Products and solutions have no part along them. */
  nullSpace: readonly Vector[] = [];
  /** The time of the last residual. */
  time = 0;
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
    const { space, unknowns } = this;
    space.bind(this.direction, v);
    space.bind(this.image, out);
    this.discretisation.runner.run(this.tangent, this.time);
    if (this.damping === 0) return;
    const damped = ([own, entry, weight]: readonly Expr[], fraction: Expr, f: number): Expr =>
      unknowns[f].schurDiagonal ? own : add(own, div(mul(mul(this.signs[f], fraction), entry), weight));
    space.map(`damp ${this.signs}`, out, v, space.weights, this.damping, damped);
  }

  /** Takes the null space out of a vector. */
  project(v: Vector): void {
    for (const mode of this.nullSpace) this.space.combine(v, 1, v, -this.space.dot(mode, v), mode);
  }

  /** A chequerboard, or with `isRandom` signs without a pattern. Both follow from the cells' numbers alone. */
  private fillRough(v: Vector, isRandom: boolean): void {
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
              let state = Math.imul(1 + c + 97 * f + 8191 * panel + 131071 * i + 524287 * j, 0x9e3779b1);
              for (let k = 0; k < width; k++) {
                state = (Math.imul(state, 1664525) + 1013904223) | 0;
                view[start + k] = isRandom ? state / 2 ** 31 : 1 - 2 * ((i + j + k) & 1);
              }
            }
          }
        }
      }
    }
  }

  /** Finds each row's size, and each field's sign, from what J makes of rough vectors. Returns whether all are finite. */
  measure(): boolean {
    const { space, unknowns } = this;
    const [rough, first, second] = [0, 1, 2].map((n) => space.spare(n));
    const { damping } = this;
    this.damping = 0;
    this.fillRough(rough, true);
    this.product(rough, second);
    this.fillRough(rough, false);
    this.product(rough, first);
    this.damping = damping;
    space.map("sizes", second, first, first, 0, ([own, other]) => max(abs(own), abs(other)));
    this.signs = unknowns.map((_, f) => {
      space.map(`only ${f}`, space.weights, rough, rough, 0, ([, entry], __, g) => (g === f ? entry : ZERO));
      return Math.sign(space.dot(space.weights, first)) || -1;
    });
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
    return assemble(this.discretisation.runner, this.plan, this.values, this.results, isWhole);
  }

  /** What damping adds to the diagonal of those rows. */
  dampingOfRows(): Float64Array {
    const shifts = this.space.read(this.space.weights);
    for (const [f, runs] of this.space.runsOf(shifts).entries()) {
      const fraction = this.unknowns[f].schurDiagonal ? 0 : this.signs[f] * this.damping;
      for (const run of runs) run.set(run.map((weight) => fraction && fraction / weight));
    }
    return shifts;
  }
}
