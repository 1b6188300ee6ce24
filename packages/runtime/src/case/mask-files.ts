// The tests under `without` that are files, such as a land mask or the heights of a sea bed.

import { FluxfoldError, type Path, refuseUnknownKeys, within } from "@fluxfold/errors";
import type { CellTest, Grid } from "@fluxfold/mesh";
import { type Expr, type Formula, readNumber } from "@fluxfold/symbolic";
import type { GridOptions } from "../grid-options.js";
import { openFile } from "./data-files.js";
import { isFileValue, optionsOf } from "./file-value.js";
import type { CaseFiles } from "./files.js";
import type { CaseHost } from "./host.js";
import type { CaseData } from "./schema.js";

const LIMIT_KEYS = ["above", "below"] as const;

/** The tests, with a value for each cell in the place of each file. Without a limit, every whole number but 0 leaves a cell out. */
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
    // Interpolation blurs the edge of a mask of zeros and ones, so that goes midway.
    const isLeftOut = (value: number): boolean =>
      above === undefined && below === undefined
        ? Math.abs(value) >= 0.5
        : value > (above ?? Number.NEGATIVE_INFINITY) && value < (below ?? Number.POSITIVE_INFINITY);
    tests[label] = Uint8Array.from(values, (value) => Number(isLeftOut(value)));
  }
  return tests;
}
