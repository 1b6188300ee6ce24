// The unknowns of some equations as vectors in the machine's memory. All work on them is done by kernels.

import { tensors } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import type { Plan } from "@fluxfold/operators";
import { abs, add, apply, dot, type Expr, max, mul, select, sub, ZERO } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import { SummingSweep } from "../stepping/sweeps.js";

/** One store for each field. */
export type Vector = readonly Store[];

const entriesOf = (vector: Vector): Expr[] =>
  vector.flatMap((store) => Array.from({ length: store.components }, (_, c) => store.at(c)));

export class VectorSpace {
  /** One over the size of each row of the equations. Residuals are measured after multiplying by these. */
  readonly weights: Vector;
  /** The stores that the kernels are written against, and their entries. */
  private readonly operands: Vector[];
  private readonly entries: Expr[][];
  private readonly numbers = new Store(2);
  private readonly sweeps = new Map<string, SummingSweep>();
  private readonly maxima = new Map<string, { plan: Plan; store: Store }>();
  private readonly spares: Vector[] = [];
  private readonly scaled: Vector;
  private readonly factors: Store;

  constructor(
    readonly discretisation: Discretisation,
    private readonly model: Vector,
  ) {
    this.weights = this.create();
    this.scaled = this.create();
    this.factors = new Store(model.length);
    this.operands = [0, 1, 2, 3].map(() => this.create());
    this.entries = this.operands.map(entriesOf);
  }

  /** A new vector of zeros. It takes memory when it is first used. */
  create(): Vector {
    return this.model.map(({ components, layout }) => new Store(components, layout));
  }

  /** The n-th vector for work within one solve. */
  spare(n: number): Vector {
    this.spares[n] ??= this.create();
    return this.spares[n];
  }

  /** Makes the stores `names` stand for a vector. */
  bind(names: Vector, vector: Vector): void {
    const { machine } = this.discretisation.runner;
    for (let f = 0; f < names.length; f++) machine.bind(names[f], vector[f]);
  }

  private use(vectors: readonly Vector[], a: number, b: number): void {
    for (let n = 0; n < vectors.length; n++) this.bind(this.operands[n], vectors[n]);
    const numbers = this.discretisation.runner.machine.view(this.numbers);
    numbers[0] = a;
    numbers[1] = b;
  }

  /** Runs the kernel that `build` describes on some vectors, and returns its sum over the cells. */
  private run(
    key: string,
    vectors: readonly Vector[],
    a: number,
    b: number,
    build: () => { values?: Expr[][]; total?: Expr },
  ): number {
    return this.sums(key, vectors, a, b, () => {
      const { values, total = ZERO } = build();
      return { values, totals: [total] };
    })[0];
  }

  /** The same with several sums, in an array that the next call overwrites. */
  private sums(
    key: string,
    vectors: readonly Vector[],
    a: number,
    b: number,
    build: () => { values?: Expr[][]; totals: Expr[] },
  ): Float64Array {
    const { lowering, runner } = this.discretisation;
    let sweep = this.sweeps.get(key);
    if (!sweep) {
      const { values = [], totals } = build();
      const assignments = values.map((list, n) => [tensors.vector(this.entries[n]), tensors.vector(list)] as const);
      sweep = new SummingSweep(lowering, assignments, [], totals);
      this.sweeps.set(key, sweep);
    }
    this.use(vectors, a, b);
    return sweep.run(runner);
  }

  /** out = a x + b y. */
  combine(out: Vector, a: number, x: Vector, b = 0, y = x): void {
    const [, xs, ys] = this.entries;
    const { numbers } = this;
    this.run("combine", [out, x, y], a, b, () => ({
      values: [xs.map((entry, n) => add(mul(numbers.at(0), entry), mul(numbers.at(1), ys[n])))],
    }));
  }

  clear(out: Vector): void {
    for (const store of out) this.discretisation.runner.machine.view(store).fill(0);
  }

  /** The sum over the cells of volume times x . y, in which diffusion is self-adjoint. */
  dot(x: Vector, y: Vector): number {
    const [xs, ys] = this.entries;
    return this.run("dot", [x, y], 0, 0, () => ({
      total: mul(this.discretisation.lowering.geometry.volume, dot(xs, ys)),
    }));
  }

  /** Some entries, field by field. */
  private byField(entries: readonly Expr[]): Expr[][] {
    const left = [...entries];
    return this.model.map(({ components }) => left.splice(0, components));
  }

  /** The same for each field by itself. */
  dots(x: Vector, y: Vector): Float64Array {
    const build = (): { totals: Expr[] } => {
      const [xs, ys] = this.entries.map((entries) => this.byField(entries));
      return { totals: xs.map((own, f) => mul(this.discretisation.lowering.geometry.volume, dot(own, ys[f]))) };
    };
    return this.sums("dots", [x, y], 0, 0, build).slice();
  }

  /** Each field's root mean square over the cells; with `isResidual`, after weighting. */
  norms(x: Vector, isResidual = false): Float64Array {
    const build = (): { totals: Expr[] } => {
      const entries = isResidual ? this.weighted(this.entries[0]) : this.entries[0];
      return { totals: this.byField(entries).map((own) => dot(own, own)) };
    };
    const totals = this.sums(`norms ${isResidual}`, [x], 0, 0, build);
    return totals.map((total) => Math.sqrt(total / this.discretisation.grid.cells));
  }

  /** The same for its difference from its mean, though no less than the part of that mean which rounding leaves meaningful. */
  deviations(x: Vector): Float64Array {
    const { cells } = this.discretisation.grid;
    const totals = [...this.sums("totals", [x], 0, 0, () => ({ totals: this.entries[0] }))];
    return this.norms(x).map((norm, f) => {
      const mean = Math.hypot(...totals.splice(0, this.model[f].components)) / cells;
      return Math.sqrt(Math.max(norm ** 2 - mean ** 2, 1e-12 * mean ** 2));
    });
  }

  /** Multiplies each field by its own factor. */
  scale(x: Vector, factors: ArrayLike<number>): void {
    this.discretisation.runner.machine.view(this.factors).set(factors);
    this.map("scale", x, x, x, 0, ([own], _, f) => mul(own, this.factors.at(f)));
  }

  private weighted(entries: readonly Expr[]): Expr[] {
    return entriesOf(this.weights).map((weight, n) => mul(weight, entries[n]));
  }

  /** The product of two residuals, in the units of the unknowns. */
  weightedDot(x: Vector, y: Vector): number {
    const [xs, ys] = this.entries;
    return this.run("weighted dot", [x, y], 0, 0, () => ({ total: dot(this.weighted(xs), this.weighted(ys)) }));
  }

  /** x += step p and r -= step q, in one sweep. Returns the weighted norm of the new r. */
  descend(x: Vector, r: Vector, p: Vector, q: Vector, step: number): number {
    const build = (): { values: Expr[][]; total: Expr } => {
      const [xs, rs, ps, qs] = this.entries;
      const size = this.numbers.at(0);
      const residual = rs.map((entry, n) => sub(entry, mul(size, qs[n])));
      const total = dot(this.weighted(residual), this.weighted(residual));
      return { values: [xs.map((entry, n) => add(entry, mul(size, ps[n]))), residual], total };
    };
    return Math.sqrt(this.run("descend", [x, r, p, q], step, 0, build));
  }

  /** out = any function of its own entry, those of x and y, and the entry's field. The key must name the function. */
  map(
    key: string,
    out: Vector,
    x: Vector,
    y: Vector,
    a: number,
    value: (entries: readonly Expr[], a: Expr, field: number) => Expr,
  ): void {
    const fields = this.model.flatMap(({ components }, f) => Array<number>(components).fill(f));
    const build = (): { values: Expr[][] } => ({
      values: [
        fields.map((f, n) =>
          value(
            this.entries.slice(0, 3).map((list) => list[n]),
            this.numbers.at(0),
            f,
          ),
        ),
      ],
    });
    this.run(key, [out, x, y], a, 0, build);
  }

  /** Each field's largest magnitude; with `isResidual`, after weighting. One that is not a number counts as infinite. */
  largest(x: Vector, isResidual = false): Float64Array {
    const { lowering, runner } = this.discretisation;
    const key = String(isResidual);
    if (!this.maxima.has(key)) {
      const entries = isResidual ? this.weighted(this.entries[0]) : [...this.entries[0]];
      const store = lowering.geometry.rowStore(this.model.length);
      const sizeOf = (entry: Expr): Expr =>
        select(apply("atMost", 0, abs(entry)), abs(entry), Number.POSITIVE_INFINITY);
      const outputs = this.model.map(({ components }, f) => ({
        target: store.at(f),
        value: entries.splice(0, components).map(sizeOf).reduce(max),
        reduce: "max" as const,
      }));
      this.maxima.set(key, { store, plan: lowering.plan([lowering.geometry.kernel({}, [], outputs)]) });
    }
    const { plan, store } = this.maxima.get(key) as { plan: Plan; store: Store };
    this.use([x], 0, 0);
    runner.run(plan);
    return runner.maxima(store);
  }

  /** The weighted norm of a residual, whatever its units. */
  norm(residual: Vector): number {
    const plain = Math.sqrt(this.weightedDot(residual, residual));
    if (plain > 1e-120 && plain < 1e120) return plain;
    const unit = Math.max(...this.largest(residual, true));
    if (!(unit > 1e-300 && Number.isFinite(unit))) return unit;
    const { scaled } = this;
    this.combine(scaled, 1 / unit, residual);
    return unit * Math.sqrt(this.weightedDot(scaled, scaled));
  }

  /** A vector's entries in this process as one array, by field, component and cell. */
  read(vector: Vector): Float64Array {
    const values = new Float64Array(entriesOf(vector).length * this.discretisation.grid.storage.localCells);
    for (const [f, runs] of this.runsOf(values).entries()) this.discretisation.runner.readInto(vector[f], runs);
    return values;
  }

  write(vector: Vector, values: Float64Array): void {
    for (const [f, runs] of this.runsOf(values).entries()) this.discretisation.runner.write(vector[f], runs);
  }

  /** The parts of such an array, for each field and component. */
  runsOf(values: Float64Array): Float64Array[][] {
    const { localCells } = this.discretisation.grid.storage;
    let run = 0;
    return this.model.map(({ components }) =>
      Array.from({ length: components }, () => values.subarray(run * localCells, ++run * localCells)),
    );
  }
}
