// Integrals over the whole grid, as numbers that kernels read.

import { Store } from "@fluxfold/kernels";
import { sumOverRows } from "@fluxfold/mesh";
import { type Expr, mul } from "@fluxfold/symbolic";
import type { Arrays } from "./stored.js";

/** The integrals of some values at the cells. They are worked out again whenever a plan reads them. */
export function integrals({ geometry, grid, producers }: Arrays, values: readonly Expr[]): Expr[] {
  const rows = geometry.rowStore(values.length);
  const totals = new Store(values.length);
  const outputs = values.map((value, n) => ({
    target: rows.at(n),
    value: mul(value, geometry.volume),
    reduce: "sum" as const,
  }));
  const body = [geometry.kernel({}, [], outputs), { store: totals, rows, gather: sumOverRows(grid, values.length) }];
  producers.set(totals, { body: () => body });
  return values.map((_, n) => totals.at(n));
}
