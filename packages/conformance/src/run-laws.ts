// Runs the laws that a check's options choose.
import { FluxfoldError } from "@fluxfold/errors";
import type { Runtime } from "@fluxfold/runtime";
import type { About, Law, Trial, Verdict } from "./law.js";
import { type Conformance, conformanceOf, type LawResult } from "./result.js";
import { literal } from "./witness.js";

/** What every check takes. */
export interface CheckOptions {
  /** The same seed draws the same samples. By default 1. */
  readonly seed?: number;
  /** Multiplies the number of samples for each law. */
  readonly effort?: number;
  /** Checks only the laws whose names hold this text. */
  readonly only?: string;
  /** Goes straight to the counterexample of a failure. It needs that failure's seed, and its law as `only`. */
  readonly path?: string;
  /** For charts, schemes and models that plugins provide by name. */
  readonly runtime?: Runtime;
  /** Is called before each law, with the number of laws that are done and of all. */
  onProgress?(law: string, done: number, count: number): void;
}

/** What is checked. */
export interface Check {
  readonly title: string;
  /** The call that runs it again, given some options as code. */
  call(options: string): string;
}

function chosenLaws<L extends About>(laws: readonly L[], options: CheckOptions): L[] {
  const { seed = 1, effort = 1, only = "", path } = options;
  const named = laws.filter(({ name }) => name === only);
  const chosen = path && named.length > 0 ? named : laws.filter(({ name }) => name.includes(only));
  if (chosen.length === 0)
    throw new FluxfoldError(
      `no law has "${only}" in its name; the laws are: ${laws.map(({ name }) => name).join("; ")}`,
    );
  if (!Number.isSafeInteger(seed) || !(effort > 0 && Number.isFinite(effort)))
    throw new FluxfoldError("the seed must be a whole number, and the effort positive");
  if (path !== undefined && !(/^\d{1,6}(:\d{1,6})*$/.test(path) && chosen.length === 1))
    throw new FluxfoldError('a path is numbers with colons, such as 0:2:1, and is for the one law that "only" names');
  return chosen;
}

const trialOf = ({ runs, tolerance }: About, { seed = 1, effort = 1, path }: CheckOptions): Trial => ({
  seed,
  runs: Math.max(1, Math.ceil(effort * runs)),
  path,
  tolerance,
});

const skipped = ({ skip }: About): Verdict | undefined => (skip ? { status: "skipped", reason: skip } : undefined);

function resultOf({ name, tolerance }: About, verdict: Verdict, check: Check, seed: number): LawResult {
  const options = literal({ seed, only: name, path: verdict.path }).slice(1, -1);
  return { law: name, tolerance, ...verdict, ...(verdict.status === "failed" && { replay: check.call(options) }) };
}

export function runLaws(check: Check, laws: readonly Law[], options: CheckOptions): Conformance {
  const { seed = 1 } = options;
  const results = chosenLaws(laws, options).map((one, done, all) => {
    options.onProgress?.(one.name, done, all.length);
    return resultOf(one, skipped(one) ?? one.check(trialOf(one, options)), check, seed);
  });
  return conformanceOf(check.title, seed, results);
}

/** The same where some of the laws take promises. */
export async function awaitLaws(
  check: Check,
  laws: readonly Law<Verdict | Promise<Verdict>>[],
  options: CheckOptions,
): Promise<Conformance> {
  const { seed = 1 } = options;
  const chosen = chosenLaws(laws, options);
  const results: LawResult[] = [];
  for (const one of chosen) {
    options.onProgress?.(one.name, results.length, chosen.length);
    results.push(resultOf(one, skipped(one) ?? (await one.check(trialOf(one, options))), check, seed));
  }
  return conformanceOf(check.title, seed, results);
}
