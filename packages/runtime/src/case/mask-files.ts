// The tests under `without` that are files, such as a land mask or the heights of a sea bed.

import { FluxfoldError, type Path, refuseUnknownKeys, short, within } from "@fluxfold/errors";
import type { CellTest, Grid } from "@fluxfold/mesh";
import { type Expr, type Formula, readNumber } from "@fluxfold/symbolic";
import type { GridOptions } from "../grid-options.js";
import { openFile } from "./data-files.js";
import { isFileValue, optionsOf } from "./file-value.js";
import type { CaseFiles } from "./files.js";
import type { CaseHost } from "./host.js";
import type { CaseData } from "./schema.js";

const LIMIT_KEYS = ["above", "below"] as const;

/** By this share, single precision and interpolation may move a value off a whole number. */
const ROUNDING = 1e-6;

/**
 * Refuses values that do not show where to cut them. Those that do are fractions up to 1, and whole numbers that name regions.
 * Anything else may be percentages or heights, for which a cut at 0.5 would be wrong without a sign of it.
 */
function checkNeedsNoLimit(values: Float64Array, path: Path): void {
  const sizes = values.map(Math.abs);
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
  if (largest <= 1 + ROUNDING) return;
  const areWhole = sizes.every((size) => Math.abs(size - Math.round(size)) <= ROUNDING * Math.max(size, 1));
  // Percentages may be stored as whole numbers. With only 0 and 100, both readings agree.
  const mayBePercent = Math.round(largest) === 100 && sizes.some((size) => size >= 0.5 && size < 50);
  if (areWhole && !mayBePercent) return;
  const cause = `the values reach ${short(largest)} in size, so it is not clear which cells they leave out`;
  const cure = "give above or below, such as above: 50 for percentages, or above: 0.5 for numbers of regions";
  throw new FluxfoldError(`${cause}; ${cure}`, { path });
}

/** The tests, with a value for each cell in the place of each file. Without a limit, a size of 0.5 or more leaves a cell out. */
export async function readMaskFiles(
  runtime: CaseHost,
  { without }: CaseData["grid"],
  wholeGrid: () => Grid,
  context: { readonly constants: ReadonlyMap<string, Expr>; readonly notes: Set<string>; readonly files?: CaseFiles },
): Promise<GridOptions["without"]> {
  const { constants, notes, files } = context;
  const number = (formula: Formula, path: Path): number => within(path, () => readNumber(formula, constants));
  const tests: Record<string, CellTest> = Object.create(null);
  let grid: Grid | undefined;
  for (const [label, test] of Object.entries(without ?? {})) {
    const path = ["grid", "without", label];
    if (!isFileValue(test)) {
      if (typeof test === "object")
        throw new FluxfoldError("a test such as z < 0 is needed here, or {file: mask.nc}", { path });
      tests[label] = test as Formula;
      continue;
    }
    refuseUnknownKeys(test, ["file", "name", "select", "fill", ...LIMIT_KEYS], path);
    const [above, below] = LIMIT_KEYS.map((key) =>
      key in test ? number(Object(test)[key], [...path, key]) : undefined,
    );
    const open = await openFile(runtime, { value: test, path, name: label }, [], notes, files);
    grid ??= wholeGrid();
    const series = within(path, () =>
      open(
        grid as Grid,
        label,
        optionsOf(test, path, number, (name) => constants.has(name)),
      ),
    );
    const data = within(path, () => series.cellsAt(series.chosen(undefined)));
    if (data.rank > 0) throw new FluxfoldError("a mask needs one number for each cell", { path });
    const [values] = data.components;
    const hasLimit = above !== undefined || below !== undefined;
    if (!hasLimit) checkNeedsNoLimit(values, path);
    // Interpolation blurs the edge of a mask of zeros and ones, so that goes midway.
    const isLeftOut = (value: number): boolean =>
      hasLimit
        ? value > (above ?? Number.NEGATIVE_INFINITY) && value < (below ?? Number.POSITIVE_INFINITY)
        : Math.abs(value) >= 0.5;
    tests[label] = Uint8Array.from(values, (value) => Number(isLeftOut(value)));
  }
  return tests;
}
