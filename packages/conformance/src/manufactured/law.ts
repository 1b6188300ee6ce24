import type { Field } from "@fluxfold/forms";
import type { Case } from "@fluxfold/runtime";
import { type Simulation, STEPPERS, type Stepper } from "@fluxfold/solvers";
import { canonicalName } from "@fluxfold/symbolic";
import fc from "fast-check";
import { ORDER_MISSED, studyOrders } from "../convergence.js";
import { seeds } from "../generators.js";
import { asRefusal, asyncLaw, type Law, type Outcome, type Verdict } from "../law.js";
import { coarsened, type Entries, type Sized, type WrittenCase } from "../written-case.js";
import { Manufacture, type Recipe } from "./manufacture.js";
import { withoutRoughSources } from "./rough-sources.js";
import { type Size, sizeOf } from "./solution.js";

/** A run lasts for so many explicit steps of the coarsest grid. The error then spreads over some cells, and no instability grows. */
const STEPS = 8;
/** The angle by which the solutions turn in that time. */
const TURN = 0.5;
/** The most cells, and cells times steps, of a grid at an effort of 1: about a second or two of work. */
const MOST_CELLS = 70_000;
const MOST_WORK = 3e7;
const LEVELS = [3, 6] as const;
/** That of the default steppers, at the least. */
const DEFAULT_ORDER = 3;

/** The sizes of the fields, from their first values in the case as it is. */
function sizesOf({ problem: { report = [], model } }: Case): Map<string, Size> {
  const firsts = [...report, ...(model?.replacements.keys() ?? [])].filter((term) => term.fields.has(term)) as Field[];
  return new Map(firsts.map((field) => [field.name, sizeOf(field)]));
}

/** The first values of the unknowns are replaced anyway, and as arrays they would suit only one grid. */
function withoutFirstValues({ problem }: Case, written: WrittenCase): WrittenCase {
  const ranks = new Map(problem.equations?.map(({ field }) => [field.name, field.rank]));
  const fields = Object.entries(written.fields ?? {}).map(([name, entry]) => {
    const rank = ranks.get(canonicalName(name));
    const isFormula = typeof entry.initial !== "object";
    return [name, rank === undefined || isFormula ? entry : { ...entry, rank, initial: 0 }];
  });
  return { ...written, fields: Object.fromEntries(fields) };
}

class ManufacturedCase {
  last?: Manufacture;
  private readonly stepper?: Stepper;
  /** The number of automatic steps on the coarsest grid. */
  private firstSteps?: number;

  constructor(
    private readonly loaded: Case,
    private readonly sized: Sized,
  ) {
    const { stepper } = loaded.problem.time ?? {};
    this.stepper = stepper === undefined ? undefined : loaded.grid.catalog.find(STEPPERS, stepper);
  }

  async create(recipe: Recipe, refine: number, time?: Entries): Promise<Simulation> {
    const { written, refine: own } = this.sized;
    const variant = await this.loaded.variant(
      { ...written, time },
      {
        refine: own * refine,
        rewrite: (data, problem) => {
          this.last = new Manufacture(data as WrittenCase, problem, recipe);
          return this.last.rewritten();
        },
      },
    );
    return variant.createSimulation({ backend: "wasm", threads: 1 });
  }

  /** The length of the runs. It is no longer than the case's own. */
  async duration(recipe: Recipe): Promise<number> {
    const { start = 0, end } = this.loaded.problem.time ?? {};
    const whole = end !== undefined && end > start ? end : undefined;
    const probe = await this.create(recipe, 1, whole ? { start, end: whole } : { start, steps: STEPS });
    while (!probe.finished && probe.steps < STEPS) probe.step();
    return probe.time - start;
  }

  /**
   * A run whose steps shrink with the cells, so that their error keeps pace. Implicit ones are made to. Explicit ones do so by
   * themselves where the CFL condition sets them, and are made to where a reaction does.
   */
  async run(recipe: Recipe, duration: number, refine: number): Promise<Simulation> {
    const { stepper, loaded } = this;
    const time = { start: recipe.start, end: recipe.start + duration, stepper: stepper?.name };
    const inSteps = (steps: number): Promise<Simulation> =>
      this.create(recipe, refine, { ...time, steps: Math.ceil(steps) });
    if (stepper?.implicit) return inSteps(2 * STEPS * refine ** Math.max(1, loaded.grid.order / stepper.order));
    const automatic = (await this.create(recipe, refine, time)).run();
    this.firstSteps ??= automatic.steps;
    // The last step is cut short, so the count that the cells ask for may be one less.
    const keepsPace = automatic.steps >= Math.max(this.firstSteps - 1, 1) * refine;
    return keepsPace ? automatic : inSteps(this.firstSteps * refine);
  }

  /** The order that the manual promises: the grid's, but for an upwind scheme, a stepper or a condition of a lower one. */
  get order(): number {
    const { stepper, loaded, last } = this;
    const isFirstOrder = loaded.problem.scheme?.reconstruction === "upwind" || last?.kinds.has("curvature");
    const ofSteps =
      !loaded.problem.time || stepper?.implicit ? Number.POSITIVE_INFINITY : (stepper?.order ?? DEFAULT_ORDER);
    return Math.min(loaded.grid.order, isFirstOrder ? 1 : ofSteps);
  }
}

/** Whether a grid of twice the cells fits, if its work grows as that of the last one did. */
function affords(runs: readonly Simulation[], effort: number): boolean {
  const [last, before] = runs.toReversed();
  const next = (measure: (run: Simulation) => number): number => measure(last) ** 2 / measure(before);
  return (
    next(({ grid }) => grid.cells) <= effort * MOST_CELLS &&
    next(({ grid, steps }) => grid.cells * (steps || 1)) <= effort * MOST_WORK
  );
}

async function observedOrders(loaded: Case, seed: number, effort: number): Promise<Outcome> {
  const { time } = loaded.problem;
  const { start = 0 } = time ?? {};
  const removed = new Set<string>();
  const sized = await coarsened(loaded, (written) => withoutRoughSources(withoutFirstValues(loaded, written), removed));
  const manufactured = new ManufacturedCase(loaded, sized);
  const still: Recipe = { seed, sizes: sizesOf(loaded), start, frequency: 0 };
  const duration = time && (await manufactured.duration(still));
  const recipe = { ...still, frequency: duration ? TURN / duration : 0 };
  const outcome = await studyOrders({
    create: (refine) => (duration ? manufactured.run(recipe, duration, refine) : manufactured.create(recipe, refine)),
    promised: () => manufactured.order,
    floats: (name) => manufactured.last?.floating.has(name) === true,
    levels: LEVELS,
    affords: (runs) => affords(runs, effort),
  });
  if (typeof outcome === "number" || "untested" in outcome) return outcome;
  const changed = [...(manufactured.last?.notes ?? [])];
  const note = [outcome.note, ...[...removed].map((call) => `${call} is left out`), ...changed].join("; ");
  // With other conditions than its own, a case that falls short is not shown to be at fault.
  return outcome.defect > ORDER_MISSED && changed.length > 0 ? { untested: note } : { ...outcome, note };
}

export const MANUFACTURED = "a manufactured solution of the case converges";

export function manufacturedLaw(loaded: Case, effort = 1): Law<Promise<Verdict>> {
  const { equations = [], model, time } = loaded.problem;
  const about = {
    name: MANUFACTURED,
    tolerance: ORDER_MISSED,
    // The effort goes into finer grids, and not into more solutions.
    runs: 0,
    skip:
      (equations.length === 0 && !model && "the case has no equations") ||
      (!time && (model || equations.some(({ kind }) => kind === "rate")) && "the case has rates, but takes no steps"),
  };
  return asyncLaw(
    about,
    () => fc.record({ seed: seeds() }),
    ({ seed }) => observedOrders(loaded, seed, effort).catch(asRefusal),
  );
}
