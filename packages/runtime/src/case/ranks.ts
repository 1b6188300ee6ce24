// The ranks of fields whose own entries do not show them, such as a velocity that starts at 0.

import { FluxfoldError } from "@fluxfold/errors";
import { canonicalName } from "@fluxfold/symbolic";
import type { CaseData } from "./schema.js";

export type Ranks = ReadonlyMap<string, number>;

const MOST_TRIES = 60;

const isBare = (value: unknown): boolean => value === undefined || value === 0 || value === "0";

const concernsRanks = ({ reason }: FluxfoldError): boolean =>
  /scalar|vector|tensor|rank|entries|component/.test(reason);

/** Reads a case with the lowest ranks that fit. Where none do, the error is that for scalars. */
export function withFittingRanks<T>({ fields = {} }: CaseData, read: (ranks: Ranks) => T): T {
  const open = Object.entries(fields)
    .filter(([, { initial, exact, rank }]) => rank === undefined && [initial, exact].every(isBare))
    .map(([name]) => canonicalName(name));
  const tries: { ranks: number[]; before?: string }[] = [{ ranks: open.map(() => 0) }];
  const failures: FluxfoldError[] = [];
  for (const { ranks, before } of tries) {
    try {
      return read(new Map(open.map((name, n) => [name, ranks[n]])));
    } catch (error) {
      if (!(error instanceof FluxfoldError)) throw error;
      failures.push(error);
      // A change that leaves the error as it was has gone the wrong way.
      if (!concernsRanks(error) || error.message === before) continue;
      const raised = ranks.flatMap((rank, n) =>
        [1, 2].filter((next) => next > rank).map((next) => ranks.with(n, next)),
      );
      for (const next of [...raised, open.map(() => 1), open.map(() => 2)])
        if (tries.length < MOST_TRIES && !tries.some((known) => known.ranks.join() === next.join()))
          tries.push({ ranks: next, before: error.message });
    }
  }
  throw failures.find((error) => !concernsRanks(error)) ?? failures[0];
}
