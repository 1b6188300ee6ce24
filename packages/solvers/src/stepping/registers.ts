import { type Tensor, tensors } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import type { Balance } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import type { State } from "../steppers/stepper.js";

/** A state in the machine's memory: a store for each field, and what it has gained in the ledger since the step began. */
export interface Register extends State {
  readonly stores: readonly Store[];
  readonly account: Float64Array;
}

/** Stores that kernels are written against. Before each sweep they are pointed at a register. */
export class Operand {
  readonly values: Tensor[];
  readonly weight = new Store();

  constructor(
    private readonly discretisation: Discretisation,
    balances: readonly Balance[],
    readonly stores: readonly Store[] = balances.map(({ field }) => discretisation.lowering.storeLike(field)),
  ) {
    this.values = stores.map((store, f) => discretisation.lowering.geometry.read(store, balances[f].field.rank));
  }

  bind(state: State, weight = 1): void {
    const { machine } = this.discretisation.runner;
    for (let f = 0; f < this.stores.length; f++) machine.bind(this.stores[f], (state as Register).stores[f]);
    machine.view(this.weight)[0] = weight;
  }

  /** The values of one field, times the weight. */
  weighted(field: number): Tensor {
    return tensors.scale(this.values[field], this.weight.at());
  }
}
