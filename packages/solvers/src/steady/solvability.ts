// Where nothing fixes a level, the data must cancel. Sums over cells miss that by a truncation error, which is taken off.

import { FluxfoldError, short } from "@fluxfold/errors";
import { tensors } from "@fluxfold/geometry";
import { type Grid, sumOverCells } from "@fluxfold/mesh";
import { boundariesOf } from "@fluxfold/operators";
import { abs, max, quotient, select, sub, ZERO } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";

/** The fraction of their size by which jumps may put data off: those of a formula, whose narrow parts are averaged, and others. */
export const ROUGH_FORMULA = 0.02;
export const ROUGH_DATA = 0.4;

/** The integral of the magnitudes of some components. */
export function sizeOf(grid: Grid, components: readonly Float64Array[]): number {
  const { volumes } = grid;
  const amounts = new Float64Array(volumes.length);
  for (const values of components)
    for (let cell = 0; cell < values.length; cell++) amounts[cell] += volumes[cell] * Math.abs(values[cell]);
  return sumOverCells(grid, amounts);
}

/** The fraction of their size by which the sum of smooth data may miss their integral. It falls as 1/n^2. */
export function smoothFraction({ cells, panels, resolved }: Grid): number {
  const typical = (cells / panels.length) ** (1 / resolved.length);
  const fewest = panels.length > 1 ? typical : Math.min(...panels[0].shape.filter((count) => count > 1));
  return Math.min(2 / fewest ** 2, 0.1);
}

/** A quarter of the second difference at the n-th cell of a run. */
const bendAt = (values: Float64Array, cells: Int32Array, n: number): number =>
  Math.abs(values[cells[n - 1]] - 2 * values[cells[n]] + values[cells[n + 1]]) / 4;

/** How far the sum of some data may be from their integral: that fraction, and half of every jump up to a fraction `roughest`. */
export function truncationOf(grid: Grid, components: readonly Float64Array[], roughest: number): number {
  const { storage, order } = grid;
  const bends = new Float64Array(storage.localCells);
  const isOuter = new Uint8Array(storage.localCells);
  for (const slot of [0, 1, 2]) {
    storage.forEachRun(slot, (cells) => {
      for (let n = 0; n < cells.length && cells.length >= 5; n++) {
        // Cells next to a boundary hold its flux, which is no roughness of the data.
        if (Math.min(n, cells.length - 1 - n) < order) isOuter[cells[n]] = 1;
        else for (const values of components) bends[cells[n]] += bendAt(values, cells, n);
      }
    });
  }
  const jumps = sizeOf(grid, [bends.map((bend, i) => (isOuter[i] ? 0 : bend))]);
  const size = sizeOf(grid, components);
  return smoothFraction(grid) * size + Math.min(jumps, roughest * size);
}

/** The greatest fraction by which a curved side's vector area, which takes a velocity as uniform, falls short of its area. */
function chordDefect(discretisation: Discretisation): number {
  const { geometry } = discretisation.lowering;
  const defects = boundariesOf(geometry).map((side) => {
    const defect = sub(1, quotient(geometry.vectorArea(side.axis).size, geometry.area(side.axis)));
    return select(geometry.indicator(side, "cells"), abs(geometry.shift(defect, side.axis, side.end)), 0);
  });
  return discretisation.valuesOf(tensors.of(defects.reduce(max, ZERO)), discretisation.runner.time).largest();
}

/**
 * The same for the inflows of a constraint, which lie in the cells along the sides: half of every jump along a side, and a
 * little more. Across a side they are no roughness. A uniform inflow therefore has almost no allowance.
 */
export function inflowTruncationOf(discretisation: Discretisation, components: readonly Float64Array[]): number {
  const { grid } = discretisation;
  const { storage } = grid;
  const bends = new Float64Array(storage.localCells);
  for (const slot of [0, 1, 2]) {
    storage.forEachRun(slot, (cells) => {
      for (let n = 2; n < cells.length - 2; n++)
        for (const values of components) bends[cells[n]] += bendAt(values, cells, n);
    });
  }
  const size = sizeOf(grid, components);
  return (
    (0.1 * smoothFraction(grid) + chordDefect(discretisation)) * size +
    Math.min(sizeOf(grid, [bends]), ROUGH_DATA * size)
  );
}

export function imbalanceError(cause: string, imbalance: number, size: number): FluxfoldError {
  const left = `they leave an imbalance of ${short(imbalance)} (${short((100 * imbalance) / size, 3)}% of their size)`;
  return new FluxfoldError(`no solution: ${cause}, but ${left}`, {}, "no-solution");
}
