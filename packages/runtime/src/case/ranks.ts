// The ranks of fields whose own entries do not show them, such as a velocity that starts at 0. Each formula of a case is a
// constraint on the ranks of the fields in it. The operators themselves judge those, on fields that have no values.
import { FluxfoldError } from "@fluxfold/errors";

export type Ranks = ReadonlyMap<string, number>;

/** Throws if a formula does not fit the ranks. It asks `rankOf` for those of the open fields that it holds. */
export type RankConstraint = (rankOf: (name: string) => number) => void;

const HIGHEST_RANK = 2;
/** A formula that no ranks fit would have three to the power of its fields tried. */
const MOST_TRIES = 2000;

interface Conflict {
  /** The number of constraints before it, which hold. */
  readonly index: number;
  readonly fields: ReadonlySet<string>;
  readonly error: FluxfoldError;
}

function firstConflict(constraints: readonly RankConstraint[], ranks: Ranks): Conflict | undefined {
  for (const [index, constraint] of constraints.entries()) {
    const fields = new Set<string>();
    try {
      constraint((name) => {
        fields.add(name);
        return ranks.get(name) ?? 0;
      });
    } catch (error) {
      if (!(error instanceof FluxfoldError)) throw error;
      return { index, fields, error };
    }
  }
  return undefined;
}

/**
 * The lowest ranks that meet all constraints. Any solution above some ranks must raise a field of the constraint that those
 * break, so a breadth-first search over such raises finds it. Without a solution, these are the ranks that came furthest,
 * with which reading the case reports the true fault.
 */
export function inferRanks(open: readonly string[], constraints: readonly RankConstraint[]): Ranks {
  const queue: Ranks[] = [new Map(open.map((name) => [name, 0]))];
  const seen = new Set<string>();
  let best = { ranks: queue[0], index: 0 };
  for (const ranks of queue) {
    const conflict = open.length > 0 && firstConflict(constraints, ranks);
    if (!conflict || conflict.error.code === "unknown-name") return ranks;
    if (conflict.index > best.index) best = { ranks, index: conflict.index };
    for (const name of conflict.fields) {
      const raised = new Map(ranks).set(name, (ranks.get(name) ?? 0) + 1);
      const key = [...raised.values()].join();
      if (ranks.get(name) === HIGHEST_RANK || seen.has(key) || seen.size >= MOST_TRIES) continue;
      seen.add(key);
      queue.push(raised);
    }
  }
  return best.ranks;
}
