// The constants of a case that a program may change while it runs.

import { FluxfoldError, unknownName } from "@fluxfold/errors";
import { canonicalName } from "@fluxfold/symbolic";
import type { CaseData } from "./schema.js";

const namesIn = (value: unknown): string[] =>
  (JSON.stringify(value ?? "").match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? []).map(canonicalName);

/** For each constant, itself and those that it follows from. */
function sourcesOf({ constants = {} }: CaseData): Map<string, Set<string>> {
  const direct = new Map(Object.entries(constants).map(([name, formula]) => [canonicalName(name), namesIn(formula)]));
  const entries = [...direct.keys()].map((name) => {
    const sources = new Set([name]);
    for (const source of sources)
      for (const other of direct.get(source) ?? []) if (direct.has(other)) sources.add(other);
    return [name, sources] as const;
  });
  return new Map(entries);
}

export interface IndependentConstant {
  readonly name: string;
  /** Its name as the case spells it. */
  readonly key: string;
  readonly value: number;
  /** Whether a count of cells or steps is made from it. */
  readonly isCount: boolean;
}

/** The constants that follow from no others. */
export function independentConstants(data: CaseData, valueOfName: (name: string) => number): IndependentConstant[] {
  const sources = sourcesOf(data);
  const { grid, time, constants = {} } = data;
  const counts = namesIn([grid.cells, Object.values(grid.axes ?? {}).map((axis) => Object(axis).cells), time?.steps]);
  return Object.keys(constants).flatMap((key) => {
    const name = canonicalName(key);
    return sources.get(name)?.size === 1
      ? [{ name, key, value: valueOfName(name), isCount: counts.includes(name) }]
      : [];
  });
}

export interface Steered {
  /** The constants that become parameters. */
  readonly parameters: readonly string[];
  /** Those that follow from them. */
  readonly followers: readonly string[];
}

/** A constant stays fixed if the grid, the times or the initial state of a model are made from it. */
export function steeredConstants(data: CaseData, wanted: readonly string[] | "all" = []): Steered {
  const sources = sourcesOf(data);
  const { grid, time, output, solver, scheme, model, fields = {}, given } = data;
  const ofModel = model && [model.gamma, Object.values(fields).map(({ initial, exact }) => [initial, exact]), given];
  const settings = [grid, { ...time, until: undefined }, output, solver, scheme, data.modes].map((section) =>
    Object.values(section ?? {}),
  );
  const fixed = new Set(namesIn([settings, ofModel]).flatMap((name) => [...(sources.get(name) ?? [])]));
  const isFree = (name: string): boolean => !fixed.has(name) && sources.get(name)?.size === 1;
  const parameters = wanted === "all" ? [...sources.keys()].filter(isFree) : wanted.map(canonicalName);
  for (const name of parameters) {
    if (!sources.has(name)) throw unknownName("constant", name, sources.keys(), { path: ["constants"] });
    if (fixed.has(name))
      throw new FluxfoldError(
        `${name} cannot change during a run: the grid, the times or a model's start depend on it`,
        { path: ["constants", name] },
      );
  }
  const follows = (name: string): boolean =>
    !parameters.includes(name) && parameters.some((own) => sources.get(name)?.has(own));
  return { parameters, followers: [...sources.keys()].filter(follows) };
}
