// Changes from outside to the vectors whose state lies on the faces.

import type { FaceVector, Field, Term } from "@fluxfold/forms";
import type { CellData } from "@fluxfold/mesh";
import type { Discretisation } from "../discretisation.js";
import type { CompiledSystem } from "../stepping/system.js";
import type { StaggeredVector } from "./staggering.js";

export class FaceState {
  constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    private readonly time: number,
  ) {}

  private valuesOf(vector: FaceVector): CellData[] {
    this.system.settle(this.system.current, this.time);
    return vector.map((half) => this.discretisation.valuesOf(half, this.time));
  }

  private stateOf({ halves }: StaggeredVector): CellData[] {
    const { lowering } = this.discretisation;
    return this.valuesOf([lowering.atCells(halves[0]), lowering.atCells(halves[1])]);
  }

  private write({ halves }: StaggeredVector, values: readonly CellData[]): void {
    for (const [end, half] of halves.entries()) this.system.write(half, values[end].components);
    this.system.resettle(this.time);
  }

  /** Takes a vector's state from a formula, or else from its values at the cells. */
  take(vector: StaggeredVector, formula?: Term): void {
    this.write(vector, this.valuesOf(vector.halvesOf(formula ?? vector.field)));
  }

  /** Lets `change` write a field at the cells. If it `isRelative` to a vector's old values, only the difference goes to the faces. */
  changing(field: Field, isRelative: boolean, change: () => void): void {
    const vector = this.system.dynamics.staggered.find((own) => own.field === field);
    if (!vector) {
      this.keepingVectors(change);
      return;
    }
    const [state, before] = [this.stateOf(vector), this.valuesOf(vector.halvesOf(field))];
    change();
    const after = this.valuesOf(vector.halvesOf(field));
    this.write(vector, isRelative ? after.map((half, end) => half.minus(before[end].minus(state[end]))) : after);
  }

  /** Lets `change` alter the medium. The state is over its mobility, so it is scaled to stand for the same vector. */
  keepingVectors(change: () => void): void {
    const { staggered } = this.system.dynamics;
    const before = staggered.map((vector) => this.valuesOf(vector.mobilities()));
    change();
    for (const [n, vector] of staggered.entries()) {
      const after = this.valuesOf(vector.mobilities());
      const state = this.stateOf(vector);
      for (const [end, half] of state.entries()) {
        for (const axis of this.discretisation.grid.resolved) {
          const [old, now] = [before[n], after].map((mobilities) => mobilities[end].components[axis]);
          half.components[axis].set(half.components[axis].map((value, i) => value * (old[i] / now[i])));
        }
      }
      this.write(vector, state);
    }
  }
}
