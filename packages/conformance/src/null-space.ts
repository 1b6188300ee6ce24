// A solve with no given value leaves a scalar's level free, and a vector's rigid motions.
import { tensors } from "@fluxfold/geometry";
import { CellData, fitsGrid } from "@fluxfold/mesh";
import { ONE } from "@fluxfold/symbolic";
import { innerProduct } from "./energy.js";
import { killingFields } from "./lie-laws.js";
import { addTo, type Values } from "./values.js";

/** Adds to an exact solution those of them that bring it nearest to what was found, by Gram and Schmidt's method. */
export function moveAlongNullSpace(exact: CellData, found: CellData): void {
  const { grid, rank } = exact;
  const formulas = rank === 0 ? [tensors.of(ONE)] : killingFields(grid).filter((field) => fitsGrid(grid, field));
  const squareOf = (values: Values): number => innerProduct(grid, values, values);
  const basis: (readonly Float64Array[])[] = [];
  for (const formula of formulas) {
    const mode = CellData.sample(grid, formula).components;
    const whole = squareOf(mode);
    for (const other of basis) addTo(mode, -innerProduct(grid, mode, other) / squareOf(other), other);
    // One motion may be listed twice.
    if (!(squareOf(mode) > Number.EPSILON * whole)) continue;
    basis.push(mode);
    addTo(exact.components, innerProduct(grid, mode, found.minus(exact).components) / squareOf(mode), mode);
  }
}
