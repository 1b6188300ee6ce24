// The check that a user's rate conserves.
import { short } from "@fluxfold/errors";
import { type Boundary, cartesianTotals, type Field, type Rank, rankName, type Term } from "@fluxfold/forms";
import type { SchemeOptions } from "@fluxfold/operators";
import type { GridOptions } from "@fluxfold/runtime";
import fc from "fast-check";
import { Budget, type RateClaim } from "./budget.js";
import { CarriedFluxes } from "./carried-fluxes.js";
import { drawsFrom, seeds, solenoidalFlow } from "./generators.js";
import { killingLaw } from "./killing-totals.js";
import { type Finding, type Law, law, type Outcome } from "./law.js";
import type { Conformance } from "./result.js";
import { type Range, roughStates, type State } from "./rough-states.js";
import { runLaws } from "./run-laws.js";
import { Subject } from "./subject.js";
import { Totals } from "./totals.js";
import { type Arrays, type Claim, checkClaim, type OperatorContext } from "./user-operator.js";
import { areFinite, largestCell, magnitudesOf, sumOf } from "./values.js";
import { witnessOf } from "./witness.js";

/** The claim that a rate only moves a field about, and creates none of it. */
export interface ConservationClaim<R extends Rank = 0> extends Claim {
  /** By default 0. */
  readonly rank?: R;
  /** By default `no-flux`, or `outflow` if the sides are open. */
  readonly boundary?: Boundary;
  /** How the rate is discretised. */
  readonly scheme?: SchemeOptions;
  /** The least and the greatest value of a component. By default values have both signs, and sizes from 1e-12 to 1e12. */
  readonly range?: readonly [number, number];
  /** Whether the flow and the field cross the sides. Without `outflow`, only the cells away from the sides are then checked. */
  readonly open?: boolean;
  /** Whether the flux of a vector is a symmetric tensor, so that it also keeps the Killing totals, such as angular momentum. */
  readonly symmetric?: boolean;
  /** The time derivative of a rough field: a term, or plain arrays from code of your own. */
  rate(field: Field<R>, context: OperatorContext): Term | Arrays;
  /** What should leave through each of `faces` in unit time; only those on a boundary are read. It opens the sides. */
  outflow?(field: Field<R>, context: OperatorContext): Arrays;
}

interface Sample {
  readonly grid: GridOptions;
  readonly seed: number;
}

/** The findings for one state, given its gains and the sum of their sizes, by which round-off is judged. */
type Test = (state: State, gains: Float64Array[], scale: number, share: readonly [number, number]) => Iterable<Finding>;

/** A defect of this size and less is what single precision leaves. */
const SINGLE_PRECISION = 2 ** -20;
/** Cells along an axis, for one to three axes: enough that the widest stencil, of eleven cells, neither wraps round nor meets a side. */
const ROOMY = [24, 14, 9];
/** A stencil that leaves a panel finds other cells beyond the seam, so panels need less room. */
const ROOMY_PANEL = 7;

function notFinite({ grid }: Budget, { values, time }: State, gains: Float64Array[]): Finding {
  const fault = { cell: largestCell(magnitudesOf(gains)), what: "the rate is not finite" };
  return {
    defect: Number.POSITIVE_INFINITY,
    note: "if the rate is not meant for these values, give a range",
    witness: () => witnessOf(grid, { f: values, "volume*rate": gains }, fault, time),
  };
}

/**
 * Tries a rate on rough states until one fails. The rate of a faint or a saturated field can be far smaller than its fluxes, whose
 * round-off it carries, so no state is judged against less than the gains of the first.
 */
function tryStates(budget: Budget, states: readonly State[], tolerance: number, test: Test): Outcome {
  let worst: Finding | undefined;
  let least: number | undefined;
  let undefinedIn: Range | undefined;
  let isZero = true;
  for (const [n, state] of states.entries()) {
    const gains = budget.gains(state.values, state.time);
    const size = sumOf(magnitudesOf(gains));
    if (!Number.isFinite(size)) {
      if (state.isRequired && !areFinite(gains)) return notFinite(budget, state, gains);
      undefinedIn ??= state.range;
      continue;
    }
    least ??= size;
    if (size === 0) continue;
    isZero = false;
    for (const finding of test(state, gains, Math.max(size, least), [n, states.length])) {
      const hint =
        finding.defect < SINGLE_PRECISION ? "code in single precision needs a tolerance of about 1e-5" : undefined;
      if (!(finding.defect <= tolerance)) return { note: hint, ...finding };
      if (!worst || finding.defect > worst.defect) worst = finding;
    }
  }
  if (isZero) return { untested: "the rate is zero for every field" };
  if (!worst) return { untested: "the change of any one cell reaches a side, or goes round the grid" };
  const ends = undefinedIn?.map((end) => short(end)).join(" to ");
  return { defect: worst.defect, note: ends && `not tested from ${ends}, where the rate is not finite` };
}

function totalsTest(budget: Budget): Test {
  const totals = new Totals(budget);
  return (state, gains, scale) => [totals.imbalance(state, gains, scale)];
}

/** The first state probes every cell, since a fault may not show in a faint one. Each of the others probes its share. */
function carriedTest(budget: Budget, { isOpen, outflow }: RateClaim, hasZero: boolean): Test {
  const fluxes = new CarriedFluxes(budget, isOpen && !outflow);
  const { cells } = budget.grid;
  return function* (state, gains, scale, [first, step]) {
    let isProbed = false;
    for (let cell = first; cell < cells; cell += first === 0 ? 1 : step) {
      const finding = fluxes.probe(state, gains, cell, scale / cells);
      isProbed ||= finding !== undefined;
      if (finding) yield finding;
    }
    const source = isProbed && hasZero && fluxes.source(state.time, scale / cells, isOpen);
    if (source) yield source;
  };
}

function conservationLaws(subject: Subject, claim: RateClaim, { range, tolerance }: ConservationClaim<Rank>): Law[] {
  const { rank, isOpen } = claim;
  const { dimension, panels } = subject.chart;
  // Values that lie far from zero, beside their spread, lose that many digits in each difference.
  const offset = range ? Math.max(1, Math.max(...range.map(Math.abs)) / (range[1] - range[0])) : 1;
  const onStates =
    (testOf: (budget: Budget) => Test) =>
    ({ grid: options, seed }: Sample, allowed: number): Outcome => {
      const grid = subject.grid(options);
      const budget = new Budget(subject.runtime, claim, grid, solenoidalFlow(grid, drawsFrom(seed), isOpen));
      return tryStates(budget, roughStates(grid, rank, seed, range), allowed, testOf(budget));
    };
  const coarse = subject.coarseGrid();
  const leaks = isOpen && !claim.outflow && coarse.sides.some(({ kind }) => kind === "boundary");
  const cartesian = cartesianTotals(coarse, rank).length;
  const hasAllTotals = cartesian === dimension ** rank;
  const totals = law(
    {
      name: `the rate of ${rankName(rank)} integrates to ${claim.outflow ? "what crosses the sides" : "zero"}`,
      tolerance: tolerance ?? subject.roundOff(1e-13 * offset),
      runs: 10,
      skip:
        (leaks && "the sides are open, and no outflow is given") ||
        (cartesian === 0 && rank !== 2 && `${rankName(rank)} has no total on these grids`),
    },
    () => fc.record({ grid: subject.grids(), seed: seeds() }),
    onStates(totalsTest),
  );
  if (hasAllTotals && !leaks) return [totals];
  const roomy = panels > 1 ? ROOMY_PANEL : ROOMY[dimension - 1];
  const hasZero = !range || (range[0] <= 0 && range[1] >= 0);
  const carried = law(
    {
      name: `${leaks ? "away from the sides, " : ""}the rate is a divergence of fluxes that are carried in parallel`,
      // Propagators are integrated to 4e-14, and a path has several.
      tolerance: tolerance ?? subject.roundOff(1e-12 * offset),
      runs: 3,
    },
    () => fc.record({ grid: subject.grids([roomy, roomy + 2]), seed: seeds() }),
    (sample, allowed) => {
      const outcome = onStates((budget) => carriedTest(budget, claim, hasZero))(sample, allowed);
      const note = "a source that does not depend on the field cannot show, since the range does not hold 0";
      return hasZero || typeof outcome === "number" || !("defect" in outcome) || outcome.note
        ? outcome
        : { ...outcome, note };
    },
  );
  return [totals, carried];
}

/**
 * Checks that an equation or an operator conserves, on random grids, data and times. Its rate must integrate to zero. Where a
 * tensor lacks some totals, as on a curved manifold, the rate must be a divergence of fluxes that are carried in parallel.
 */
export function checkConservation<R extends Rank = 0>(claim: ConservationClaim<R>): Conformance {
  const general = claim as ConservationClaim<Rank>;
  const { rank = 0, scheme, outflow } = general;
  checkClaim(general, { rate: claim.rate, ...(outflow && { outflow }) });
  const subject = new Subject(claim.chart, claim);
  const isOpen = Boolean(claim.open || outflow);
  const own: RateClaim = {
    rank,
    scheme,
    isOpen,
    boundary: claim.boundary ?? (isOpen ? "outflow" : "no-flux"),
    rate: (field, context) => general.rate(field, context),
    outflow: outflow?.bind(claim),
  };
  const laws = [
    ...conservationLaws(subject, own, general),
    ...(claim.symmetric ? [killingLaw(subject, own, general)] : []),
  ];
  return runLaws(subject.claimed("checkConservation"), laws, claim);
}
