import { type Tensor, tensors } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import { type Balance, carriedInTime, fractionOf, type Moment } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import type { State } from "../steppers/stepper.js";

/** A state in the machine's memory: a store for each field, and what it has gained in the ledger since the step began. */
export interface Register extends State {
  readonly stores: readonly Store[];
  readonly account: Float64Array;
  /** On a chart that moves, its values are for the volumes and the frames of this time. */
  time: number;
}

/** Stores that kernels are written against. Before each sweep they are pointed at a register. */
export class Operand {
  readonly values: Tensor[];
  readonly weight = new Store();
  private readonly clock = new Store(2);
  private readonly moment: Moment = { time: this.clock.at(0), fraction: this.clock.at(1) };

  constructor(
    private readonly discretisation: Discretisation,
    balances: readonly Balance[],
    readonly stores: readonly Store[] = balances.map(({ field }) => discretisation.lowering.storeLike(field)),
  ) {
    this.values = stores.map((store, f) => discretisation.lowering.geometry.read(store, balances[f].field.rank));
  }

  bind(state: State, weight = 1): void {
    const { machine, span, grid } = this.discretisation.runner;
    const { time } = state as Register;
    for (let f = 0; f < this.stores.length; f++) machine.bind(this.stores[f], (state as Register).stores[f]);
    machine.view(this.weight)[0] = weight;
    if (grid.motion) machine.view(this.clock).set([time, fractionOf(span, time)]);
  }

  /** A value of this one's time, as the value with the same amount at the time of another. On a chart at rest that is itself. */
  carriedTo(other: Operand, value: Tensor): Tensor {
    return carriedInTime(this.discretisation.lowering.geometry, value, this.moment, other.moment);
  }

  /** The values of one field, times the weight. */
  weighted(field: number): Tensor {
    return tensors.scale(this.values[field], this.weight.at());
  }
}
