// A law, and how its samples are drawn and shrunk.
import { FluxfoldError } from "@fluxfold/errors";
import fc from "fast-check";
import type { LawResult, Witness } from "./result.js";
import { literal } from "./witness.js";

/** What a sample showed. */
export interface Finding extends Pick<LawResult, "note" | "orders"> {
  readonly defect: number;
  /** It is called only for the smallest counterexample. */
  witness?(): Witness;
}

/** A defect, with or without details; or why the sample tested nothing. */
export type Outcome = number | Finding | { readonly untested: string };

export interface About {
  readonly name: string;
  /** Why it does not apply. */
  readonly skip?: string | false;
  readonly tolerance: number;
  /** The number of samples at an effort of 1. One is always drawn. */
  readonly runs: number;
}

/** Which samples are drawn, and what they must meet. */
export interface Trial {
  readonly seed: number;
  readonly runs: number;
  readonly path?: string;
  readonly tolerance: number;
}

export type Verdict = Omit<LawResult, "law" | "tolerance" | "replay">;

/** Something that must hold for every sample. */
export interface Law<Result = Verdict> extends About {
  check(trial: Trial): Result;
}

/** The chart is the subject, and may be a whole mesh, so a sample is shown without it. */
function describe(sample: unknown): string {
  return literal(JSON.parse(JSON.stringify(sample, (key, value) => (key === "chart" ? undefined : value))));
}

/** Keeps what the samples of a law have shown. */
class Tally {
  private worst?: Finding;
  private failure?: Finding;
  private untested?: string;

  constructor(private readonly trial: Trial) {}

  /** A path leads straight to one sample, which is not shrunk again. */
  get parameters(): { seed: number; numRuns: number; path?: string; endOnFailure: boolean } {
    const { seed, runs, path } = this.trial;
    return { seed, numRuns: path ? 1 : runs, ...(path && { path }), endOnFailure: Boolean(path) };
  }

  holds(outcome: Outcome): boolean {
    const finding = typeof outcome === "number" ? { defect: outcome } : outcome;
    if ("untested" in finding) {
      this.untested = finding.untested;
      return true;
    }
    if (!(finding.defect <= this.trial.tolerance)) {
      this.failure = finding;
      return false;
    }
    if (!this.worst || finding.defect > this.worst.defect) this.worst = finding;
    return true;
  }

  /** Notes that a sample threw an error, and throws it on. */
  broke(error: unknown): never {
    this.failure = undefined;
    throw error;
  }

  verdict<T>({ counterexample, counterexamplePath, errorInstance }: fc.RunDetails<[T]>): Verdict {
    const { worst, failure, untested } = this;
    const figures = ({ defect, note, orders }: Finding): Partial<Verdict> => ({
      defect,
      ...(note && { note }),
      ...(orders && { orders }),
    });
    if (!counterexample)
      return worst ? { status: "passed", ...figures(worst) } : { status: "skipped", reason: untested };
    const shown = { counterexample: describe(counterexample[0]), path: counterexamplePath ?? undefined };
    if (!failure)
      return { status: "failed", ...shown, reason: (errorInstance as Error | null)?.message ?? String(errorInstance) };
    return { status: "failed", ...shown, ...figures(failure), ...(failure.witness && { witness: failure.witness() }) };
  }
}

/** fast-check itself throws only when a path leads nowhere. */
function refusePath(error: unknown, { path }: Trial): never {
  if (!path) throw error;
  throw new FluxfoldError(`the path ${path} leads to no sample; it needs the seed and the options that it came from`);
}

/** A law whose `defect` must stay within its tolerance. */
export function law<T>(
  about: About,
  samples: () => fc.Arbitrary<T>,
  defect: (sample: T, tolerance: number) => Outcome,
): Law {
  const check = (trial: Trial): Verdict => {
    const tally = new Tally(trial);
    const property = fc.property(samples(), (sample) => {
      try {
        return tally.holds(defect(sample, trial.tolerance));
      } catch (error) {
        return tally.broke(error);
      }
    });
    let details: fc.RunDetails<[T]>;
    try {
      details = fc.check(property, tally.parameters);
    } catch (error) {
      return refusePath(error, trial);
    }
    return tally.verdict(details);
  };
  return { ...about, check };
}

/** The same for a law that reads cases, which takes promises. */
export function asyncLaw<T>(
  about: About,
  samples: () => fc.Arbitrary<T>,
  defect: (sample: T) => Promise<Outcome>,
): Law<Promise<Verdict>> {
  const check = async (trial: Trial): Promise<Verdict> => {
    const tally = new Tally(trial);
    const property = fc.asyncProperty(samples(), (sample) =>
      defect(sample).then(
        (outcome) => tally.holds(outcome),
        (error) => tally.broke(error),
      ),
    );
    try {
      return tally.verdict(await fc.check(property, tally.parameters));
    } catch (error) {
      return refusePath(error, trial);
    }
  };
  return { ...about, check };
}

/** Where the product refuses what a law has set up, the law has no verdict, and the refusal is the reason. */
export function asRefusal(error: unknown): { readonly untested: string } {
  if (!(error instanceof FluxfoldError)) throw error;
  return { untested: error.reason };
}
