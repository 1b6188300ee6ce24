// A case as it was written, and the same on a grid that is small enough to run many times.
import { FluxfoldError } from "@fluxfold/errors";
import type { Case } from "@fluxfold/runtime";

export type Entries<T = unknown> = Readonly<Record<string, T>>;

export interface WrittenField {
  readonly rate?: unknown;
  readonly solve?: string;
  readonly value?: unknown;
  readonly boundary?: unknown;
  readonly [key: string]: unknown;
}

/** The parts of a case that the kit changes. */
export interface WrittenCase {
  readonly grid: { readonly cells?: unknown; readonly axes?: Entries<string | Entries> };
  readonly given?: Entries;
  readonly fields?: Entries<WrittenField>;
  readonly derived?: Entries<WrittenField>;
  readonly boundary?: unknown;
  readonly model?: Entries;
  readonly time?: Entries;
  readonly [key: string]: unknown;
}

/** A case, and the factor on its cell counts to read it with. */
export interface Sized {
  readonly written: WrittenCase;
  readonly refine: number;
}

/** The case without what only watches its run. */
export function writtenOf(loaded: Case): Sized {
  const { refine, case: whole } = JSON.parse(loaded.text) as { refine: number; case: WrittenCase };
  const { output: _output, modes: _modes, ...written } = whole;
  return { written, refine };
}

/** The fewest cells along an axis of a coarsened grid: enough for the stencils of order 6, and for a mask to keep its shape. */
const FEWEST = 8;

/** The case with some cell counts, one for each axis of its grid. */
function withCounts({ grid: { axes } }: Case, written: WrittenCase, counts: readonly number[]): WrittenCase {
  const own = Object.entries(written.grid.axes ?? {}).map(([name, axis]) => {
    const a = axes.findIndex((other) => other.name === name);
    return [name, typeof axis === "object" && axis.cells !== undefined ? { ...axis, cells: counts[a] } : axis];
  });
  const isShared = ({ name, symmetric }: (typeof axes)[number]): boolean =>
    !symmetric && (written.grid.axes?.[name] as Entries | undefined)?.cells === undefined;
  const cells = written.grid.cells === undefined ? undefined : counts[axes.findIndex(isShared)];
  return { ...written, grid: { ...written.grid, cells, ...(written.grid.axes && { axes: Object.fromEntries(own) }) } };
}

/**
 * The case on a coarse grid. A whole divisor of its cell counts keeps its walls and joins on faces, so that is tried first, if it
 * gets near the fewest cells; then other counts; and then lesser divisors, down to the grid as it is.
 */
export async function coarsened(
  loaded: Case,
  change: (written: WrittenCase) => WrittenCase = (same) => same,
): Promise<Sized> {
  const { written: whole, refine } = writtenOf(loaded);
  const written = change(whole);
  const { axes, resolved, chart } = loaded.grid;
  const counts = resolved.map((a) => axes[a].cells);
  const most = Math.max(...counts);
  const divisors = Array.from({ length: chart.parts.cells ? 1 : most }, (_, k) => k + 1)
    .filter((k) => k === 1 || counts.every((count) => count % k === 0 && count / k >= FEWEST))
    .reverse();
  const divided = divisors.map((k): Sized => ({ written, refine: refine / k }));
  const longest = Math.max(most / Math.min(...counts), 1);
  // No axis is left with more than twice the cells of another.
  const recounted = axes.map(({ cells }) => Math.min(cells, longest >= 2 && cells > most / 2 ? 2 * FEWEST : FEWEST));
  const other = chart.parts.cells ? [] : [{ written: withCounts(loaded, written, recounted), refine: 1 }];
  const tries = most / divisors[0] <= 2 * FEWEST ? [divided[0], ...other, ...divided.slice(1)] : [...other, ...divided];
  const warningsOf = ({ grid }: Case): number => grid.topology.warnings.length;
  let refusal: unknown;
  for (const sized of tries) {
    try {
      const coarse = await loaded.variant(sized.written, { refine: sized.refine });
      if (coarse.grid.sides.length >= loaded.grid.sides.length && warningsOf(coarse) <= warningsOf(loaded))
        return sized;
    } catch (error) {
      if (!(error instanceof FluxfoldError)) throw error;
      refusal = error;
    }
  }
  throw refusal;
}
