// Arrays of a moving grid's geometry. Kernels fill them again for each time, or for each step.

import { type Box, readsOf, type Span, Store } from "@fluxfold/kernels";
import { type Grid, HALO } from "@fluxfold/mesh";
import type { Expr } from "@fluxfold/symbolic";
import { lasting } from "../lasting.js";
import { regionOf } from "../regions.js";
import type { Producer } from "../steps.js";

/** The cells; the faces across an `axis`; or the cells with their `ghosts` along an axis. */
export interface Place {
  readonly axis?: number;
  readonly ghosts?: number;
}

/** Whether a value is no more than numbers times one entry of an array, so that an array of its own would save nothing. */
function isCheap(value: Expr): boolean {
  const isNumber = (expr: Expr): boolean => readsOf([expr]).every(({ source }) => source.isNumbers);
  const isProduct = value.op === "mul" && value.args.some(isNumber);
  if (isProduct || value.op === "neg") return value.args.every(isCheap);
  return value.args.length === 0 || isNumber(value);
}

/** Some values, as entries of an array that one sweep fills. */
export function held(
  grid: Grid,
  producers: Map<Store, Producer>,
  values: readonly Expr[],
  { axis, ghosts }: Place,
): Expr[] {
  const costly = [...new Set(values)].filter((value) => !isCheap(value));
  if (costly.length === 0) return [...values];
  const { storage } = grid;
  const store = new Store(costly.length, storage.layout());
  const widen = ([from, to]: Span, slot: number): Span =>
    ghosts !== undefined && storage.slots[slot] === ghosts ? [from - HALO, to + HALO] : [from, to];
  const boxes = regionOf(grid, { axis }).boxes.map(([i, j, k]): Box => [widen(i, 0), widen(j, 1), widen(k, 2)]);
  const outputs = costly.map((value, n) => ({ target: store.at(n), value }));
  const body = [lasting({ region: { boxes }, outputs })];
  producers.set(store, { body: () => body });
  return values.map((value) => (costly.includes(value) ? store.at(costly.indexOf(value)) : value));
}
