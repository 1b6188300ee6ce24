// The order at which the errors of a solution fall on finer and finer grids.
import { FluxfoldError } from "@fluxfold/errors";
import { cellValues, type Derived, type Field } from "@fluxfold/forms";
import type { CellData } from "@fluxfold/mesh";
import { errorNorms, type Simulation } from "@fluxfold/solvers";
import fc from "fast-check";
import { asyncLaw, type Finding, type Outcome } from "./law.js";
import { moveAlongNullSpace } from "./null-space.js";
import type { Conformance } from "./result.js";
import { awaitLaws, type CheckOptions } from "./run-laws.js";
import { witnessOfError } from "./witness.js";

/** The share of the promised order that may be missed in l2. A limiter's clipped extrema cost up to a quarter of it. */
export const ORDER_MISSED = 0.25;
/** The largest error must fall too, if only at this order, as it does beside a corner. */
const LEAST_ORDER_OF_MAXIMUM = 0.5;
/** An error of the size of the solves' and the steps' own says nothing of the order in space. */
const NEGLIGIBLE = 1e-9;
/** Where each rise of an order is at most four fifths of the one before, those to come add up to at most so many times the last. */
const RISES_TO_COME = 4;

export interface Study {
  /** Makes the problem with `refine` times the cells along each axis. */
  create(refine: number): Simulation | Promise<Simulation>;
  promised(name: string, run: Simulation): number;
  /** Whether nothing fixes a scalar's level, or a vector's rigid motion. */
  floats?(name: string): boolean;
  /** The fewest grids that are taken, if they can be afforded, and the most. */
  readonly levels: readonly [number, number];
  /** Whether the next grid can be afforded, after some runs. */
  affords?(runs: readonly Simulation[]): boolean;
}

interface Measured {
  readonly found: CellData;
  readonly exact: CellData;
  readonly promised: number;
  readonly l2: number;
  readonly linf: number;
}

function measured(study: Study, run: Simulation): Map<string, Measured> {
  const { report = [], equations = [], model } = run.problem;
  const shown: (Field | Derived)[] = [
    ...report,
    ...equations.map(({ field }) => field),
    ...Object.values(model?.variables ?? {}),
  ];
  const errors = new Map<string, Measured>();
  for (const { name, boundaries } of shown) {
    if (!boundaries.exact || errors.has(name)) continue;
    const found = run.get(name).data;
    const exact = cellValues(boundaries.exact, run.grid, run.time);
    if (study.floats?.(name)) moveAlongNullSpace(exact, found);
    errors.set(name, { found, exact, promised: study.promised(name, run), ...errorNorms(found, exact) });
  }
  return errors;
}

/**
 * The largest share of an order that a field misses on the last of some grids, each with twice the cells of the one before. Under a
 * limiter the largest error falls by fits and starts, so its order may also be taken over the last three.
 */
function compared(levels: readonly ReadonlyMap<string, Measured>[], time: number): Finding {
  const [fine, ...coarser] = levels.toReversed().slice(0, 3);
  const rows = [...fine].map(([name, own]) => {
    const ordersIn = (norm: "l2" | "linf"): number[] =>
      coarser.map((level, k) => Math.log2((level.get(name) as Measured)[norm] / own[norm]) / (k + 1));
    const [l2] = ordersIn("l2");
    const linf = Math.max(...ordersIn("linf"));
    if (own.linf < NEGLIGIBLE)
      return { name, own, missed: 0, text: `${name} is exact to ${own.linf.toExponential(0)}` };
    const missed = Math.max(1 - l2 / own.promised, ORDER_MISSED + LEAST_ORDER_OF_MAXIMUM - linf, 0);
    const text = `${name} has order ${l2.toFixed(2)} of ${own.promised} in l2, and ${linf.toFixed(2)} in the maximum norm`;
    return { name, own, missed, text, l2 };
  });
  const worst = rows.reduce((a, b) => (b.missed <= a.missed ? a : b));
  return {
    defect: worst.missed,
    orders: Object.fromEntries(rows.flatMap(({ name, l2 }) => (l2 === undefined ? [] : [[name, l2]]))),
    note: `${rows.map(({ text }) => text).join("; ")}, at ${worst.own.found.grid.cells} cells`,
    witness: () => witnessOfError(worst.own.found, worst.own.exact, time),
  };
}

/**
 * Coarse grids may not show the order yet, so finer ones are tried while it falls short or a run warns. If the grids that can be
 * afforded run out while the order still rises fast enough to get there, there is no verdict.
 */
export async function studyOrders(study: Study): Promise<Outcome> {
  const [least, most] = study.levels;
  const runs: Simulation[] = [];
  const findings: Finding[] = [];
  const levels: Map<string, Measured>[] = [];
  const holds = (): boolean => findings[findings.length - 1].defect <= ORDER_MISSED;
  const isSettled = (): boolean => runs.length >= least && holds() && runs[runs.length - 1].warnings.length === 0;
  while (runs.length < 2 || (runs.length < most && !isSettled() && study.affords?.(runs) !== false)) {
    const run = (await study.create(2 ** runs.length)).run();
    const errors = measured(study, run);
    runs.push(run);
    if (errors.size === 0) return { untested: "no field has an exact solution" };
    levels.push(errors);
    if (levels.length > 1) findings.push(compared(levels, run.time));
  }
  const [last, before] = findings.toReversed();
  const note = [last.note, ...runs[runs.length - 1].warnings.map((text) => `the run warns: ${text}`)].join("; ");
  const isCutShort =
    runs.length < most &&
    !holds() &&
    (!before || last.defect - RISES_TO_COME * (before.defect - last.defect) <= ORDER_MISSED);
  return isCutShort
    ? { untested: `the grids are not yet fine enough to tell, so raise the effort: ${note}` }
    : { ...last, note };
}

/** How a problem with exact solutions is checked. */
export interface ConvergenceCheck extends CheckOptions {
  /** The order that is promised, for all fields or by name. By default that of the grid. */
  readonly order?: number | ((name: string) => number);
  /** The most grids that are tried, each twice as fine as the last. By default 4. */
  readonly levels?: number;
}

/** Checks that each field with an `exact` solution converges to it. `create` makes the problem for a factor on its cell counts. */
export function checkConvergence(
  create: (refine: number) => Simulation | Promise<Simulation>,
  options: ConvergenceCheck = {},
): Promise<Conformance> {
  const { order, levels = 4 } = options;
  const promised = (name: string, run: Simulation): number => {
    const own = typeof order === "function" ? order(name) : (order ?? run.grid.order);
    if (!(own > 0 && Number.isFinite(own)))
      throw new FluxfoldError(`the order of ${name} must be positive, not ${own}`);
    return own;
  };
  const converges = asyncLaw(
    { name: "the solution converges to the exact one", tolerance: ORDER_MISSED, runs: 0 },
    () => fc.constant("the problem"),
    async () => {
      if (!Number.isInteger(levels) || levels < 2)
        throw new FluxfoldError(`a study needs 2 levels or more, not ${levels}`);
      return studyOrders({ create, promised, levels: [2, levels] });
    },
  );
  const check = {
    title: "the problem",
    call: (more: string) => `await checkConvergence(create, {...options, ${more}})`,
  };
  return awaitLaws(check, [converges], options);
}
