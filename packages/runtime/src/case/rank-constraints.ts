// The formulas of a case, as constraints on the ranks of its fields.

import {
  type Boundary,
  ConditionReader,
  conform,
  type Names,
  placeholder,
  readEquation,
  readValue,
  type Term,
  type Value,
} from "@fluxfold/forms";
import type { Grid } from "@fluxfold/mesh";
import { readKeep } from "@fluxfold/operators";
import type { Catalog } from "@fluxfold/plugin";
import { canonicalName, Definitions } from "@fluxfold/symbolic";
import { inferRanks, type RankConstraint, type Ranks } from "./ranks.js";
import type { CaseData } from "./schema.js";

type Entries<Key extends "fields" | "derived"> = NonNullable<CaseData[Key]>;

/** What the reading of a case knows without the open ranks. */
export interface RankContext {
  readonly grid: Grid;
  readonly catalog: Catalog;
  /** A constant, or a value that is random or in a file. */
  valueOf(name: string): Term | undefined;
  isTable(value: unknown): boolean;
  /** The rank that the model gives a field. */
  modelRank(name: string): number | undefined;
  /** The formulas of the model, with their ranks. */
  readonly modelValues: readonly { readonly value: unknown; readonly rank: number }[];
}

const isBare = (value: unknown): boolean => value === undefined || value === 0 || value === "0";

const byName = <T>(entries: Readonly<Record<string, T>> = {}): Map<string, T> =>
  new Map(Object.entries(entries).map(([name, entry]) => [canonicalName(name), entry]));

export function ranksOf(source: CaseData, context: RankContext): Ranks {
  const { grid, catalog } = context;
  const fields = byName<Entries<"fields">[string]>(source.fields);
  const derived = byName<Entries<"derived">[string]>(source.derived);
  const given = byName<unknown>(source.given);
  const statedRank = (name: string): number | undefined => fields.get(name)?.rank ?? context.modelRank(name);
  const open = [...fields]
    .filter(([name, { initial, exact }]) => statedRank(name) === undefined && [initial, exact].every(isBare))
    .map(([name]) => name);
  const read = (value: unknown, names: Names, rank?: number): Term =>
    readValue(value as Value, { grid, names, rank, samples: [] });

  /** The case's names, with a placeholder for each field and each given value. */
  const namesFor = (rankOf: (name: string) => number): Names => {
    const names = new Definitions<Term>([]);
    const rankOfValue = (name: string, value: unknown): number =>
      context.isTable(value) ? (context.valueOf(name) as Term).rank : read(value, names).rank;
    const define = (name: string, rank: () => number): void =>
      names.define(name, [], () => placeholder(grid, rank(), name));
    for (const name of byName(source.constants).keys()) names.define(name, [], () => context.valueOf(name) as Term);
    for (const [name, value] of given) define(name, () => rankOfValue(name, value));
    for (const [name, { value }] of derived) define(name, () => read(value, names).rank);
    for (const [name, { initial, exact }] of fields)
      define(
        name,
        () =>
          statedRank(name) ??
          (open.includes(name) ? rankOf(name) : rankOfValue(name, isBare(initial) ? exact : initial)),
      );
    return names;
  };

  const ofEquation =
    (name: string, { rate, solve, keep }: Entries<"fields">[string]): RankConstraint =>
    (rankOf) => {
      const names = namesFor(rankOf);
      const field = names.get(name) as Term;
      if (rate !== undefined) read(rate, names, field.rank);
      if (solve !== undefined) conform(readEquation(solve, grid, names), field.rank, grid);
      readKeep(
        field,
        [keep].flat().filter((rule) => typeof rule === "string"),
      );
    };
  const ofData =
    (name: string, { boundary, exact }: { boundary?: unknown; exact?: unknown }): RankConstraint =>
    (rankOf) => {
      const names = namesFor(rankOf);
      const { rank } = names.get(name) as Term;
      if (exact !== undefined) readValue(exact as Value, { grid, names, rank });
      if (boundary !== undefined)
        new ConditionReader({ grid, rank, boundaries: { own: boundary as Boundary, path: [], names } }, catalog);
    };
  const ofValue =
    (value: unknown, rank?: number): RankConstraint =>
    (rankOf) =>
      void read(value, namesFor(rankOf), rank);

  return inferRanks(open, [
    ...[...fields].map(([name, entry]) => ofEquation(name, entry)),
    ...[...fields, ...derived].map(([name, entry]) => ofData(name, entry)),
    ...context.modelValues.map(({ value, rank }) => ofValue(value, rank)),
  ]);
}
