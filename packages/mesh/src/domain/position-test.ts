// Tests of position, by which a grid's options choose cells and faces.

import { FluxfoldError, type Path, within } from "@fluxfold/errors";
import type { Chart } from "@fluxfold/geometry";
import { canonicalName, type Expr, type Formula, readScalar } from "@fluxfold/symbolic";

export type Constants = ReadonlyMap<string, Expr>;

/** A formula of the coordinates, x, y, z and some constants. */
export function readOfPosition(chart: Chart, formula: Formula, constants: Constants, path: Path): Expr {
  const names = new Map([
    ...constants,
    ...(chart.embedding ?? []).map((x, i) => ["xyz"[i], x] as const),
    ...chart.coordinates.map((name, a) => [name, chart.forms.coordinates[a]] as const),
  ]);
  return within(path, () => readScalar(formula, names));
}

/** The name that a user gives to a side. */
export function readLabel(chart: Chart, key: string, path: Path): string {
  const label = canonicalName(key);
  if (!/^\p{L}[\p{L}\d_-]*$/u.test(label) || chart.coordinates.includes(label.replace(/-$/, "")))
    throw new FluxfoldError(`"${key}" cannot name a side; use a word that is not a coordinate`, { path });
  return label;
}
