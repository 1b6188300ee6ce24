import type { Tensor } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import { assemble, coefficientPlan, type Field, type Plan, type SparseMatrix } from "@fluxfold/operators";
import type { Discretisation } from "./discretisation.js";

/** For an affine g, (g(GAIN x) - g(0))/GAIN is the linear part, with no digit lost to the offset. */
export const GAIN = 2 ** 200;

/** Expressions that are linear in some fields, as one long vector and its matrix. */
export class LinearisedSweep {
  readonly plan: Plan;
  private readonly unknowns: Store[];
  private readonly results: Store[];
  private changes?: boolean;

  constructor(
    private readonly discretisation: Discretisation,
    fields: readonly Field[],
    values: readonly Tensor[],
  ) {
    const { lowering } = discretisation;
    const { geometry } = lowering;
    this.unknowns = fields.map((field) => lowering.holder(field).store);
    this.results = values.map(({ rank }) => geometry.store(rank));
    this.plan = lowering.plan([
      geometry.kernel(
        {},
        values.map((value, n) => [geometry.read(this.results[n], value.rank), value]),
      ),
    ]);
  }

  /** Whether the matrix changes with the time or with other fields. */
  get matrixChanges(): boolean {
    this.changes ??= this.discretisation.changes(
      coefficientPlan(this.discretisation.lowering, this.plan, this.unknowns),
      this.unknowns,
    );
    return this.changes;
  }

  private split(
    stores: readonly Store[],
    vector: Float64Array,
    visit: (store: Store, components: Float64Array[]) => void,
  ): void {
    const { cells } = this.discretisation.grid;
    let run = 0;
    for (const store of stores)
      visit(
        store,
        Array.from({ length: store.components }, () => vector.subarray(run * cells, ++run * cells)),
      );
  }

  /** The part of a vector that belongs to each field. */
  byField(vector: Float64Array): Float64Array[] {
    const { cells } = this.discretisation.grid;
    const ends = this.unknowns.map((_, f) =>
      this.unknowns.slice(0, f + 1).reduce((runs, store) => runs + store.components, 0),
    );
    return ends.map((end, f) => vector.subarray((ends[f - 1] ?? 0) * cells, end * cells));
  }

  read(stores: readonly Store[]): Float64Array {
    const vector = new Float64Array(
      stores.reduce((runs, store) => runs + store.components, 0) * this.discretisation.grid.cells,
    );
    this.split(stores, vector, (store, components) => this.discretisation.runner.readInto(store, components));
    return vector;
  }

  write(stores: readonly Store[], vector: Float64Array): void {
    this.split(stores, vector, (store, components) => this.discretisation.runner.write(store, components));
  }

  evaluate(time: number): Float64Array {
    this.discretisation.run(this.plan, time);
    return this.read(this.results);
  }

  /** The matrix at the time and state of the last evaluation. */
  matrix(): SparseMatrix {
    return assemble(this.discretisation.runner, this.plan, this.unknowns, this.results);
  }
}
