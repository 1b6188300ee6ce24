import { FluxfoldError } from "@fluxfold/errors";
import type { Runtime } from "@fluxfold/runtime";
import fc from "fast-check";

/** What every check takes. */
export interface CheckOptions {
  /** The same seed draws the same samples. By default 1. */
  readonly seed?: number;
  /** Multiplies the number of samples for each law. */
  readonly effort?: number;
  /** Checks only the laws whose names hold this text. */
  readonly only?: string;
  /** For charts, schemes and models that plugins provide by name. */
  readonly runtime?: Runtime;
}

/** Something that must hold for every sample. */
export interface Law {
  readonly name: string;
  /** Why it does not apply. */
  readonly skip?: string | false;
  readonly tolerance: number;
  readonly runs: number;
  check(seed: number, runs: number): Pick<LawResult, "defect" | "counterexample" | "reason">;
}

/** The outcome of one law. */
export interface LawResult {
  /** The law, as a sentence. */
  readonly law: string;
  /** Whether it held. One that does not apply is skipped. */
  readonly status: "passed" | "failed" | "skipped";
  /** The largest defect found; for a failure, that of the counterexample. */
  readonly defect?: number;
  /** The largest defect that would pass. */
  readonly tolerance: number;
  /** The smallest sample found that breaks the law. */
  readonly counterexample?: string;
  /** Why it was skipped, or the error that a sample met. */
  readonly reason?: string;
}

/** The outcome of a check. */
export interface Conformance {
  /** What was checked, in words. */
  readonly subject: string;
  /** Whether no law failed. */
  readonly passed: boolean;
  /** The seed that replays the check. */
  readonly seed: number;
  /** The outcome of each law. */
  readonly results: readonly LawResult[];
}

/** A law whose `defect` must stay within its tolerance. */
export function law<T>(about: Omit<Law, "check">, samples: () => fc.Arbitrary<T>, defect: (sample: T) => number): Law {
  return {
    ...about,
    check(seed, numRuns) {
      let worst = 0;
      const holds = (sample: T): boolean => {
        const size = defect(sample);
        worst = Math.max(worst, size);
        return size <= about.tolerance;
      };
      const { counterexample, errorInstance } = fc.check(fc.property(samples(), holds), { seed, numRuns });
      if (!counterexample) return { defect: worst };
      const shown = { counterexample: describe(counterexample[0]) };
      try {
        return { ...shown, defect: defect(counterexample[0]) };
      } catch {
        return { ...shown, reason: (errorInstance as Error).message };
      }
    },
  };
}

function describe(sample: unknown): string {
  // The chart is the subject, and may be a whole mesh.
  const shown = (key: string, value: unknown): unknown =>
    key === "chart" && !(value as { embedding?: unknown }).embedding
      ? undefined
      : (value as { forms?: unknown })?.forms
        ? undefined
        : value;
  return JSON.stringify(sample, shown)
    .replace(/"([\w+-]+)":/g, "$1: ")
    .replaceAll(",", ", ");
}

export function runLaws(
  subject: string,
  laws: readonly Law[],
  { seed = 1, effort = 1, only = "" }: CheckOptions,
): Conformance {
  const chosen = laws.filter(({ name }) => name.includes(only));
  if (chosen.length === 0)
    throw new FluxfoldError(
      `no law has "${only}" in its name; the laws are: ${laws.map(({ name }) => name).join("; ")}`,
    );
  if (!Number.isSafeInteger(seed) || !(effort > 0))
    throw new FluxfoldError("the seed must be a whole number, and the effort positive");
  const results = chosen.map(({ name, skip, tolerance, runs, check }): LawResult => {
    if (skip) return { law: name, status: "skipped", tolerance, reason: skip };
    const found = check(seed, Math.ceil(effort * runs));
    return { law: name, status: found.counterexample ? "failed" : "passed", tolerance, ...found };
  });
  return { subject, passed: results.every(({ status }) => status !== "failed"), seed, results };
}

/** One line for each law; for a failure also its sample and the seed that replays it. */
export function formatConformance({ subject, seed, results }: Conformance): string {
  const lines = results.map(({ law: name, status, defect, tolerance, counterexample, reason }) => {
    const size = `defect ${defect?.toExponential(1)}`;
    if (status !== "failed") return `  ${status === "passed" ? "ok  " : "skip"} ${name}: ${reason ?? size}`;
    return `  FAIL ${name}: ${reason ?? `${size}, above ${tolerance.toExponential(0)}`}\n       smallest sample: ${counterexample}\n       replay with seed ${seed}`;
  });
  const count = (wanted: string): string => `${results.filter(({ status }) => status === wanted).length} ${wanted}`;
  return [subject, ...lines, ["passed", "failed", "skipped"].map(count).join(", ")].join("\n");
}

/** Throws the report if a law failed, which fails a test in any runner. */
export function assertConforms(result: Conformance): void {
  if (!result.passed) throw new Error(formatConformance(result));
}
