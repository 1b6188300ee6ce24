import type { Field, Term } from "@fluxfold/forms";
import { Store } from "@fluxfold/kernels";
import type { Envelope } from "../reconstruction/envelope.js";

/** The envelopes of a run's stepped scalars. The run empties them at its start, and widens them before each step. */
export class Envelopes {
  /** The least and the greatest value of each of those scalars. */
  readonly store: Store;
  /** The scalars whose envelopes have been asked for, each with its first entry in that store. */
  readonly used = new Map<Field, number>();
  private readonly fields: readonly Field[];

  constructor(stepped: readonly Field[]) {
    this.fields = stepped.filter(({ rank }) => rank === 0);
    this.store = new Store(2 * this.fields.length);
  }

  of(holder?: Term): Envelope | undefined {
    const f = this.fields.indexOf(holder as Field);
    if (f < 0) return undefined;
    this.used.set(this.fields[f], 2 * f);
    return [this.store.at(2 * f), this.store.at(2 * f + 1)];
  }
}
