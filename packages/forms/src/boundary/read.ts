// Reads one condition.

import { FluxfoldError, type Path, refuseUnknownKeys, within } from "@fluxfold/errors";
import type { Catalog } from "@fluxfold/plugin";
import { dot } from "../terms/algebra.js";
import { analytic } from "../terms/calculus.js";
import { withParameters } from "../terms/parameter.js";
import { readValue } from "../terms/read-value.js";
import { differentiates, replaced } from "../terms/structure.js";
import { rankName, type Term } from "../terms/term.js";
import type { Samples, Value } from "../terms/value.js";
import type { Condition, Holder } from "./boundary.js";
import type { WrittenCondition } from "./entries.js";
import { BOUNDARY_KINDS, type BoundaryKind, givesFlow } from "./kind.js";

type Shape = "whole" | "normal" | "scalar";

const isMap = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The second conditions that go with a first one. */
const PAIRS = { derivative: "value", value: "curvature" } as const;

/** A kind with its data. For the normal part of a vector, `rank` is one less than the holder's. */
function readPlain(
  { condition, path }: WrittenCondition,
  holder: Holder,
  catalog: Catalog,
  rank = holder.rank,
): Condition {
  const { grid, boundaries } = holder;
  const entries = typeof condition === "string" ? [[condition, undefined] as const] : Object.entries(condition ?? {});
  if (entries.length !== 1 || Array.isArray(condition))
    throw new FluxfoldError('a boundary condition is a word such as "no-flux", or one entry such as {value: 0}');
  const [[name, given]] = entries;
  const named = catalog.find(BOUNDARY_KINDS, name);
  const kind = boundaries.aliases?.[named.name] ?? named;
  const shapes = Object.entries(kind.data ?? {});
  const keys = shapes.map(([key]) => key);
  if (shapes.length === 0 && given !== undefined)
    throw new FluxfoldError(`${kind.name} takes no data; write the bare word`);
  if (shapes.length > 0 && given === undefined) {
    const example = shapes.length === 1 ? "0" : `{${keys.map((key) => `${key}: 0`).join(", ")}}`;
    throw new FluxfoldError(`${kind.name} needs data, as in {${kind.name}: ${example}}`);
  }
  if (shapes.length > 1) refuseUnknownKeys(typeof given === "object" ? (given ?? {}) : {}, keys, [...path, name]);
  const samples: Samples[] = [];
  const data = shapes.map(([key, shape]) => {
    const value = shapes.length === 1 ? given : (given as Record<string, Value>)?.[key];
    if (value === undefined) throw new FluxfoldError(`${kind.name} needs "${key}"`);
    if (shape === "normal" && rank === 0)
      throw new FluxfoldError(`${kind.name} is for vectors and tensors; a scalar has no normal part`);
    const at = shapes.length === 1 ? [...path, name] : [...path, name, key];
    const wanted = { whole: rank, normal: rank - 1, scalar: 0 }[shape];
    const written = readValue(value, { grid, names: boundaries.names, samples, path: at, rank: wanted });
    const present = boundaries.replacements ? replaced(written, boundaries.replacements) : written;
    const term = analytic(boundaries.parameters ? withParameters(present, boundaries.parameters) : present);
    if (term.fields.size > 0 && differentiates(term))
      throw new FluxfoldError(`boundary data may read fields, but not their derivatives, as ${term.label} does`, {
        path: at,
      });
    return [key, term];
  });
  return { kind, data: Object.fromEntries(data), samples, exact: boundaries.exact, path };
}

/** One condition for the normal part of a vector, and one for the rest. */
function readByParts(written: Record<string, unknown>, path: Path, holder: Holder, catalog: Catalog): Condition {
  refuseUnknownKeys(written, ["normal", "tangential"], path);
  if (holder.rank !== 1)
    throw new FluxfoldError(`normal and tangential are for vectors, not for ${rankName(holder.rank)}`);
  const [normal, tangential] = (["normal", "tangential"] as const).map((key) =>
    within([...path, key], () => {
      if (written[key] === undefined) throw new FluxfoldError(`the ${key} part needs a condition too`, { path });
      const part = readPlain(
        { condition: written[key], path: [...path, key] },
        holder,
        catalog,
        Number(key !== "normal"),
      );
      if (part.kind.closed || part.kind.outside === "mirror" || part.kind.normalOnly)
        throw new FluxfoldError(`${part.kind.name} is for a whole vector; for no tangential stress, write free-slip`);
      return part;
    }),
  );
  const prefixed = <T>(prefix: string, entries: Readonly<Record<string, T>> = {}): [string, T][] =>
    Object.entries(entries).map(([key, value]) => [`${prefix} ${key}`, value]);
  const shapes: [string, Shape][] = [
    ...prefixed("normal", normal.kind.data).map(([key, shape]): [string, Shape] => [
      key,
      shape === "whole" ? "normal" : shape,
    ]),
    ...prefixed("tangential", tangential.kind.data),
  ];
  const kind: BoundaryKind = {
    name: `{normal: ${normal.kind.name}, tangential: ${tangential.kind.name}}`,
    data: Object.fromEntries(shapes),
    outside: "face",
    givesFlow: givesFlow(normal.kind),
    faceValue(face, data) {
      const dataOf = (prefix: string, { data: own = {} }: BoundaryKind): Record<string, Term> => {
        const given = (key: string): Term => data[`${prefix} ${key}`];
        const asVector = (key: string): Term =>
          prefix === "normal" && own[key] === "whole" ? face.normal.times(given(key)) : given(key);
        return Object.fromEntries(Object.keys(own).map((key) => [key, asVector(key)]));
      };
      const across = normal.kind.faceValue(face, dataOf("normal", normal.kind));
      const along = tangential.kind.faceValue(face, dataOf("tangential", tangential.kind));
      return along.plus(face.normal.times(dot(across.minus(along), face.normal)));
    },
  };
  const data = Object.fromEntries([...prefixed("normal", normal.data), ...prefixed("tangential", tangential.data)]);
  return { ...normal, kind, data, samples: [...normal.samples, ...tangential.samples], path };
}

/** Two conditions on one side, for an equation of fourth order. */
function readPair(written: Record<string, unknown>, path: Path, holder: Holder, catalog: Catalog): Condition {
  const first = (["derivative", "value"] as const).find((key) => key in written && PAIRS[key] in written);
  if (!first || Object.keys(written).length > 2)
    throw new FluxfoldError(
      "a side takes one condition such as {value: 0}; or for fourth order, value with derivative or with curvature",
    );
  const name = PAIRS[first];
  const [own, other] = [first, name].map((key) =>
    readPlain({ condition: { [key]: written[key] }, path }, holder, catalog),
  );
  return { ...own, second: { name, data: other.data.value }, samples: [...own.samples, ...other.samples] };
}

export function readCondition(entry: WrittenCondition, holder: Holder, catalog: Catalog): Condition {
  const { condition, path } = entry;
  return within(path, () => {
    const written = isMap(condition)
      ? Object.fromEntries(Object.entries(condition).map(([key, value]) => [key.toLowerCase(), value]))
      : {};
    const keys = Object.keys(written);
    const isKind = (key: string): boolean => catalog.all(BOUNDARY_KINDS).some(({ name }) => name === key);
    if (keys.some((key) => ["normal", "tangential"].includes(key) && !isKind(key)))
      return readByParts(written, path, holder, catalog);
    return keys.length > 1 ? readPair(written, path, holder, catalog) : readPlain(entry, holder, catalog);
  });
}
