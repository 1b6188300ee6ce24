// Tables as kernels read them.

import { RimTable, Store } from "@fluxfold/kernels";
import type { Column, Table } from "@fluxfold/mesh";
import { constant, type Expr } from "@fluxfold/symbolic";

const loads = new WeakMap<Column, Expr>();
const lookups = new WeakMap<Store, NonNullable<Column["lookup"]>>();

/** A new store with the layout of a column, for some components. */
export function storeOf({ layout, lookup }: Omit<Column, "values">, components: number, initial?: Float64Array): Store {
  if (!lookup) return new Store(components, layout, initial);
  const store = new RimTable(components, layout.length, initial, load(lookup.elsewhere), lookup.depends);
  lookups.set(store, lookup);
  return store;
}

export const lookupOf = (store: Store): Column["lookup"] => lookups.get(store);

export function load(table: Table): Expr {
  if (typeof table === "number") return constant(table);
  const expr = loads.get(table) ?? storeOf(table, 1, table.values).at();
  loads.set(table, expr);
  return expr;
}
