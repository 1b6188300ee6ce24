// `{file: …}` in a case: its keys, and the places where it may stand.
import { FluxfoldError, type Path } from "@fluxfold/errors";
import type { Choices, Fill, ReadOptions } from "@fluxfold/io";
import type { Formula } from "@fluxfold/symbolic";
import type { CaseData } from "./schema.js";
import { isMap } from "./schema-parts.js";

export const FILE_KEYS = ["file", "name", "time", "select", "fill"];

/** Values in a file, as they are written. */
export interface FileValue {
  readonly file: string;
  readonly name?: unknown;
  readonly time?: unknown;
  readonly select?: unknown;
  readonly fill?: unknown;
}

export const isFileValue = (value: unknown): value is FileValue => isMap(value) && "file" in value;

const isFormula = (value: unknown): value is Formula => typeof value === "string" || Number.isFinite(value);

/** The options of a reader. `number` reads a formula of the constants, which a word of `select` need not be. */
export function optionsOf(
  { time, select, fill }: Omit<FileValue, "file">,
  path: Path,
  number: (formula: Formula, path: Path) => number,
  isConstant: (name: string) => boolean,
): ReadOptions {
  const refuse = (key: string, reason: string): never => {
    throw new FluxfoldError(reason, { path: [...path, key] });
  };
  if (time !== undefined && !isFormula(time)) refuse("time", "a number, a date or a formula of t is needed here");
  const readChoices = (written: unknown): Choices => {
    if (!isMap(written) || !Object.values(written).every(isFormula))
      return refuse("select", "one value for each further dimension is needed here, as in select: {level: 500}");
    const chosen = (key: string, choice: Formula): Formula =>
      typeof choice === "string" && isConstant(choice) ? number(choice, [...path, "select", key]) : choice;
    return Object.fromEntries(Object.entries(written).map(([key, choice]) => [key, chosen(key, choice as Formula)]));
  };
  const readFill = (written: unknown): Fill => {
    if (String(written).trim().toLowerCase() === "nearest") return "nearest";
    const isWord = typeof written === "string" && /^[a-z]+$/i.test(written) && written !== "pi" && !isConstant(written);
    return isFormula(written) && !isWord
      ? number(written, [...path, "fill"])
      : refuse("fill", "nearest or a number is needed here");
  };
  return {
    isTimed: time !== undefined,
    select: select === undefined ? undefined : readChoices(select),
    fill: fill === undefined ? undefined : readFill(fill),
  };
}

type Replacer = (value: FileValue, path: Path) => unknown;

/** Conditions with something else in the place of each file among their data. At the top, `file` could only name a side. */
export function withFiles(boundary: unknown, path: Path, replace: Replacer): unknown {
  const within = (entry: unknown, key: string | number): unknown =>
    isFileValue(entry) ? replace(entry, [...path, key]) : withFiles(entry, [...path, key], replace);
  if (Array.isArray(boundary)) return boundary.map(within);
  return isMap(boundary)
    ? Object.fromEntries(Object.entries(boundary).map(([key, entry]) => [key, within(entry, key)]))
    : boundary;
}

/** The same for all the conditions of a case. */
export function withBoundaryFiles(data: CaseData, replace: Replacer): CaseData {
  const ofSection = <T extends { boundary?: unknown }>(
    section: string,
    entries?: Record<string, T>,
  ): Record<string, T> | undefined =>
    entries &&
    Object.fromEntries(
      Object.entries(entries).map(([name, entry]) => [
        name,
        { ...entry, boundary: withFiles(entry.boundary, [section, name, "boundary"], replace) },
      ]),
    );
  return {
    ...data,
    boundary: withFiles(data.boundary, ["boundary"], replace),
    fields: ofSection("fields", data.fields),
    derived: ofSection("derived", data.derived),
  };
}
