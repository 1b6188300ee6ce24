// The cells that a grid leaves out. Those that remain are numbered without gaps, so nothing that goes over cells meets the others.

import { FluxfoldError, type Path, within } from "@fluxfold/errors";
import { tensors } from "@fluxfold/geometry";
import type { Formula } from "@fluxfold/symbolic";
import { type Address, cellHolding, type Domain, type Extent, forEachCentre, numberOf } from "./domain.js";
import { type Constants, readLabel, readOfPosition } from "./position-test.js";
import { checkSymmetry } from "./symmetry.js";

/**
 * Which cells are left out: a test of the coordinates and x, y, z at their centres; a function of a centre's coordinates; or a
 * value for each cell of the whole grid, which is true or not zero.
 */
export type CellTest = Formula | ((point: number[]) => boolean) | ArrayLike<number | boolean>;

export class Mask {
  /** The number of cells that remain. */
  readonly cells: number;
  /** For each cell of the whole grid, its number among those, or -1. */
  readonly numbers: Int32Array;
  /** For each of those, its number in the whole grid. */
  readonly wholeNumbers: Int32Array;

  constructor(
    private readonly extent: Extent,
    /** The names of the parts that are left out. */
    readonly labels: readonly string[],
    /** For each cell of the whole grid, 0 if it remains, or else its part, counting from 1. */
    readonly parts: Uint16Array,
  ) {
    let cells = 0;
    this.numbers = new Int32Array(parts.length);
    for (let whole = 0; whole < parts.length; whole++) this.numbers[whole] = parts[whole] === 0 ? cells++ : -1;
    this.cells = cells;
    this.wholeNumbers = new Int32Array(cells);
    for (let whole = 0; whole < parts.length; whole++)
      if (parts[whole] === 0) this.wholeNumbers[this.numbers[whole]] = whole;
  }

  keeps(cell: Address): boolean {
    return this.parts[numberOf(this.extent, cell)] === 0;
  }

  /** Whether the cell that holds a point remains. */
  keepsPoint(point: ArrayLike<number>): boolean {
    return this.keeps(cellHolding(this.extent, point));
  }

  /** Whether any cell of a box remains. */
  keepsSome(panel: number, from: readonly number[], to: readonly number[]): boolean {
    const { axes, firstCell } = this.extent.panels[panel];
    const search = (a: number, before: number): boolean => {
      if (a === axes.length) return this.parts[firstCell + before] === 0;
      for (let i = from[a]; i < to[a]; i++) if (search(a + 1, before * axes[a].cells + axes[a].inside(i))) return true;
      return false;
    };
    return search(0, 0);
  }
}

/** A function that gives the value of a test in a cell, by its number and its centre. */
function valuesOf(
  domain: Domain,
  test: CellTest,
  constants: Constants,
  path: Path,
): (cell: number, centre: number[]) => number {
  const { chart, cells } = domain;
  if (typeof test === "function")
    return (_, centre) => Number(test(centre.slice(0, chart.panels > 1 ? undefined : -1)));
  if (typeof test === "object" && test !== null && "length" in test) {
    if (test.length !== cells)
      throw new FluxfoldError(`the grid has ${cells} cells, but this has ${test.length} values`, { path });
    return (cell) => Number(test[cell]);
  }
  const formula = readOfPosition(chart, test, constants, path);
  within(path, () => checkSymmetry(domain, tensors.of(formula), "the test"));
  const values = chart.compile([formula]);
  return (_, centre) => values(centre)[0];
}

/** A cell belongs to the first part whose test it meets. */
export function readMask(
  domain: Domain,
  without: Readonly<Record<string, CellTest>>,
  constants: Constants,
): Mask | undefined {
  const { chart } = domain;
  const parts = new Uint16Array(Object.keys(without).length > 0 ? domain.cells : 0);
  const labels = Object.entries(without).map(([key, test], n) => {
    const path = ["grid", "without", key];
    const label = readLabel(chart, key, path);
    const valueIn = valuesOf(domain, test, constants, path);
    let isMet = false;
    forEachCentre(domain, (centre, cell) => {
      if (parts[cell] > 0) return;
      const value = valueIn(cell, centre);
      if (Number.isNaN(value))
        throw new FluxfoldError(`the test is not a number at ${chart.describePoint(centre)}`, { path });
      if (value === 0) return;
      parts[cell] = n + 1;
      isMet = true;
    });
    if (!isMet)
      throw new FluxfoldError(
        `${label} leaves out nothing: its test holds at the centre of no cell${n > 0 ? " that is left" : ""}`,
        { path },
      );
    if (!parts.includes(0))
      throw new FluxfoldError(
        `${label} leaves no cell: its test holds at every centre, and should hold only where cells are left out`,
        { path },
      );
    return label;
  });
  return labels.length > 0 ? new Mask(domain, labels, parts) : undefined;
}
