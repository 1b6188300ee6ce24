// What `keep` asks of a field: the convex set in which its values must stay.

import { choose, FluxfoldError, type Path, refuseUnknownKeys, short } from "@fluxfold/errors";
import { type Rank, rankName, type Term } from "@fluxfold/forms";
import type { Operand } from "@fluxfold/symbolic";
import type { Structure } from "../discrete/packing.js";

/** One thing that a field of rank `R` stays. A range holds a scalar, or the eigenvalues of a symmetric tensor. */
export type KeepRule<R extends Rank = Rank> =
  | (R extends 0 | 2 ? "positive" | { readonly range: readonly [lower: number, upper: number] } : never)
  | (R extends 2 ? "symmetric" | "traceless" : never);

/** What a field of rank `R` stays. */
export type Keep<R extends Rank = Rank> = KeepRule<R> | readonly KeepRule<R>[];

/** No value or eigenvalue u has sign (u - value) < 0. */
export interface Bound<Value extends Operand = number> {
  readonly value: Value;
  /** 1 for a lower bound, and -1 for an upper one. */
  readonly sign: 1 | -1;
}

/** A bound whose value may be an expression, such as an end of the envelope. */
export type LocalBound = Bound<Operand>;

export interface KeptSet {
  readonly bounds: readonly Bound[];
  /** A scalar has none. */
  readonly structure?: Structure;
  readonly path?: Path;
}

const WORDS = ["positive", "symmetric", "traceless"] as const;
const { POSITIVE_INFINITY: UNBOUNDED } = Number;

function rangeOf(rule: unknown, path?: Path): readonly [number, number] {
  if (typeof rule !== "object" || rule === null || Array.isArray(rule))
    throw new FluxfoldError(`keep takes ${WORDS.join(", ")}, {range: [a, b]}, or a list of them`, { path });
  refuseUnknownKeys(rule, ["range"], path);
  const { range } = rule as { range?: unknown };
  const isPair = Array.isArray(range) && range.length === 2 && range.every((end) => typeof end === "number");
  if (!isPair || !(range[0] < range[1]))
    throw new FluxfoldError("a range is a list of its lower and its upper end, as in {range: [0, 1]}", { path });
  return [range[0], range[1]];
}

/** Reads and checks what a field must stay. Nothing, if that is no restriction. */
export function readKeep(field: Term, keep: unknown, path?: Path): KeptSet | undefined {
  const rules: unknown[] = Array.isArray(keep) ? keep : keep === undefined ? [] : [keep];
  if (rules.length === 0) return undefined;
  const refuse = (reason: string): never => {
    throw new FluxfoldError(reason, { path });
  };
  const words = rules.filter((rule) => typeof rule === "string").map((word) => choose("keep rule", word, WORDS, path));
  const ranges = rules.filter((rule) => typeof rule !== "string").map((rule) => rangeOf(rule, path));
  const lower = Math.max(words.includes("positive") ? 0 : -UNBOUNDED, ...ranges.map((range) => range[0]));
  const upper = Math.min(...ranges.map((range) => range[1]));
  if (!(lower < upper)) refuse(`keep leaves no room: nothing lies above ${short(lower)} and below ${short(upper)}`);
  const ends: Bound[] = [
    { value: lower, sign: 1 },
    { value: upper, sign: -1 },
  ];
  const bounds = ends.filter(({ value }) => Number.isFinite(value));

  const subject = `${field.label} is ${rankName(field.rank)}`;
  const relation = words.find((word) => word !== "positive");
  if (relation && field.rank !== 2) refuse(`${subject}, and only a rank-2 tensor can be kept ${relation}`);
  if (field.rank === 0) return { bounds, path };
  if (field.rank !== 2) refuse(`${subject}; keep is for a scalar or a rank-2 tensor`);

  const isTraceless = words.includes("traceless");
  if (isTraceless && (field.grid?.chart.dimension === 1 || lower >= 0 || upper <= 0))
    refuse(`${field.label} could only be zero, if it is to be kept traceless here`);
  return { bounds, structure: { isSymmetric: words.includes("symmetric") || bounds.length > 0, isTraceless }, path };
}
