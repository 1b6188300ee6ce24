// Arrays of a moving grid's geometry. Kernels fill them again for each time, or for the end of each step.

import { accessOf, type Box, readsOf, type Span, Store } from "@fluxfold/kernels";
import { type Grid, HALO } from "@fluxfold/mesh";
import { add, type Expr, mul, sub } from "@fluxfold/symbolic";
import { lasting, ofSpan } from "../lasting.js";
import { regionOf } from "../regions.js";
import { remembered } from "../remembered.js";
import { type Producer, SPAN_FRACTION, type Sweep } from "../steps.js";

/** The cells; the faces across an `axis`; or the cells with their `ghosts` along an axis. */
export interface Place {
  readonly axis?: number;
  readonly ghosts?: number;
}

/** A value at the start and at the end of a step. */
export type Ends = readonly [first: Expr, last: Expr];

/** The value at a fraction of the step. It meets both ends exactly. */
export const between = ([first, last]: Ends, fraction: Expr = SPAN_FRACTION.at()): Expr =>
  first === last ? first : add(mul(sub(1, fraction), first), mul(fraction, last));

/** Whether a value is no more than numbers times one entry of an array, so that an array of its own would save nothing. */
export function isCheap(value: Expr): boolean {
  const isNumber = (expr: Expr): boolean => readsOf([expr]).every(({ source }) => source.isNumbers);
  const isProduct = value.op === "mul" && value.args.some(isNumber);
  if (isProduct || value.op === "neg") return value.args.every(isCheap);
  return accessOf(value)?.source instanceof Store || isNumber(value);
}

/** Values that one sweep works out together, since they share the Jacobian. More may join until a plan asks for it. */
interface Batch {
  readonly entries: { readonly value: Expr; readonly target: Store; readonly ends: readonly [Store, Store] }[];
  sweep?: Sweep;
}

export class HeldArrays {
  private readonly open = new Map<number | undefined, Batch>();
  private readonly known = new Map<string, Ends>();

  constructor(
    private readonly grid: Grid,
    private readonly producers: Map<Store, Producer>,
  ) {}

  private regionOf({ axis, ghosts }: Place): Sweep["region"] {
    const { grid } = this;
    const widen = ([from, to]: Span, slot: number): Span =>
      ghosts !== undefined && grid.storage.slots[slot] === ghosts ? [from - HALO, to + HALO] : [from, to];
    return { boxes: regionOf(grid, { axis }).boxes.map(([i, j, k]): Box => [widen(i, 0), widen(j, 1), widen(k, 2)]) };
  }

  /** Some values, as entries of an array that one sweep fills whenever they have changed. */
  exactly(values: readonly Expr[], place: Place = {}): Expr[] {
    const costly = [...new Set(values)].filter((value) => !isCheap(value));
    if (costly.length === 0) return [...values];
    const store = new Store(costly.length, this.grid.storage.layout());
    const outputs = costly.map((value, n) => ({ target: store.at(n), value }));
    const body = [lasting({ region: this.regionOf(place), outputs })];
    this.producers.set(store, { body: () => body });
    return values.map((value) => (costly.includes(value) ? store.at(costly.indexOf(value)) : value));
  }

  /** A value of the present time, as it is at both ends of the step. One that reads only tables joins others in one sweep. */
  atEnds(value: Expr, axis?: number): Ends {
    return remembered(this.known, `${value.id} ${axis}`, () => {
      const isOfTables = readsOf([value]).every(({ source }) => source.initial || source.isNumbers);
      const open = isOfTables ? this.open.get(axis) : undefined;
      const batch: Batch = open && !open.sweep ? open : { entries: [] };
      if (isOfTables) this.open.set(axis, batch);
      const [target, first, last] = [0, 1, 2].map(() => ofSpan(new Store(1, this.grid.storage.layout())));
      batch.entries.push({ value, target, ends: [first, last] });
      for (const store of [first, last]) this.producers.set(store, { body: () => [this.sweepOf(batch, axis)] });
      return [first.at(), last.at()];
    });
  }

  private sweepOf(batch: Batch, axis?: number): Sweep {
    batch.sweep ??= {
      region: this.regionOf({ axis }),
      outputs: batch.entries.map(({ value, target }) => ({ target: target.at(), value })),
      ends: new Map(batch.entries.map(({ target, ends }) => [target, ends])),
    };
    return batch.sweep;
  }

  /** Some values, as they go linearly from one end of the step to the other. That is enough where no identity rests on them. */
  linearly(values: readonly Expr[], axis?: number): Expr[] {
    return values.map((value) => (isCheap(value) ? value : between(this.atEnds(value, axis))));
  }
}
