// An array's greatest value, its values in a few cells, and its means along grid lines. None depends on the number of processes.

import { tensors } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import { type Grid, numberOf } from "@fluxfold/mesh";
import type { Expr } from "@fluxfold/symbolic";
import type { Step } from "./steps.js";
import type { Arrays } from "./stored.js";

type Gathering = Omit<Extract<Step, { rows: Store }>, "store" | "rows">;

/** For each cell of this process, its place in an array. */
function placesOf({ storage }: Grid): Int32Array {
  const places = new Int32Array(storage.localCells);
  storage.forEachLine((stored, compact, length) => {
    for (let k = 0; k < length; k++) places[compact + k] = stored + k;
  });
  return places;
}

/** What a gathering puts in a store, from some values at the cells. */
function gathered({ geometry, producers }: Arrays, value: Expr, store: Store, gathering: Gathering): Expr {
  const rows = geometry.store(0);
  const body = [geometry.kernel({}, [[tensors.of(rows.at()), tensors.of(value)]]), { store, rows, ...gathering }];
  producers.set(store, { body: () => body });
  return store.at();
}

/** The entries of an array in some cells of the whole grid. */
function entriesIn(grid: Grid, places: Int32Array, values: Float64Array, cells: readonly number[]): Float64Array {
  const entries = Float64Array.from(cells, (cell) => values[places[cell - grid.storage.firstCell]] ?? 0);
  grid.communicator.reduce("sum", entries);
  return entries;
}

export function weightedSum(arrays: Arrays, value: Expr, cells: readonly number[], weights: readonly number[]): Expr {
  const places = placesOf(arrays.grid);
  const gather: Gathering["gather"] = (values, out) => {
    out[0] = entriesIn(arrays.grid, places, values, cells).reduce((total, entry, n) => total + weights[n] * entry, 0);
  };
  return gathered(arrays, value, new Store(), { gather });
}

/** Its derivative is that of the first cell which has it. */
export function greatest(arrays: Arrays, value: Expr): Expr {
  const { grid } = arrays;
  const places = placesOf(grid);
  /** The last greatest value, and this process's own with its cell. */
  let last = { most: 0, own: 0, cell: 0 };
  const gather: Gathering["gather"] = (values, out) => {
    let cell = 0;
    for (let n = 1; n < places.length; n++)
      if (values[places[n]] > values[places[cell]] || Number.isNaN(values[places[n]])) cell = n;
    const most = Float64Array.of(values[places[cell]]);
    grid.communicator.reduce("max", most);
    last = { most: most[0], own: values[places[cell]], cell: grid.storage.firstCell + cell };
    out[0] = most[0];
  };
  const derivative: Gathering["gather"] = (changes, out) => {
    const first = Float64Array.of(last.own === last.most ? -last.cell : -grid.cells);
    grid.communicator.reduce("max", first);
    out.set(entriesIn(grid, places, changes, [-first[0]]));
  };
  return gathered(arrays, value, new Store(), { gather, derivative });
}

/** In each cell, the sum over the cells of its grid line along an axis, over their number in the whole panel. */
export function lineMean(arrays: Arrays, value: Expr, axis: number): Expr {
  const { grid, geometry } = arrays;
  const { storage, communicator } = grid;
  const places = placesOf(grid);
  const addresses = Array.from(places, (_, n) => grid.addressOf(storage.firstCell + n));
  const firsts = Int32Array.from(addresses, ({ panel, index }) =>
    numberOf(grid, { panel, index: index.with(axis, 0) }),
  );
  const stepOf = (panel: number): number =>
    grid.panels[panel].axes.slice(axis + 1).reduce((step, { cells }) => step * cells, 1);
  const steps = Int32Array.from(addresses, ({ panel }) => stepOf(panel));
  const counts = Int32Array.from(addresses, ({ panel }) => grid.panels[panel].axes[axis].cells);
  // Only the lines along the first axis run from one process to the next.
  const isShared = communicator.size > 1 && axis === storage.slots[0];
  const offset = isShared ? 0 : storage.firstOfWhole;
  const inWhole = Int32Array.from(addresses, (address) => numberOf(grid, address) - offset);
  const all = new Float64Array(isShared ? grid.domain.cells : storage.whole.localCells);
  const means = new Float64Array(all.length);
  const gather: Gathering["gather"] = (values, out) => {
    all.fill(0);
    for (let n = 0; n < places.length; n++) all[inWhole[n]] = values[places[n]];
    if (isShared) communicator.reduce("sum", all);
    means.fill(Number.NaN);
    for (let n = 0; n < places.length; n++) {
      const first = firsts[n] - offset;
      if (Number.isNaN(means[first])) {
        let total = 0;
        for (let k = 0; k < counts[n]; k++) total += all[first + k * steps[n]];
        means[first] = total / counts[n];
      }
      out[places[n]] = means[first];
    }
  };
  return gathered(arrays, value, geometry.store(0), { gather });
}
