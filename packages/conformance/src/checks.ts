import { FluxfoldError } from "@fluxfold/errors";
import { type Boundary, cartesianTotals, type Field, type Rank, rankName, Term } from "@fluxfold/forms";
import { CellData, type Grid } from "@fluxfold/mesh";
import { type LawOptions, MODELS, type Model } from "@fluxfold/models";
import { RECONSTRUCTIONS, type Reconstruction, type SchemeOptions } from "@fluxfold/operators";
import type { Case, GridOptions } from "@fluxfold/runtime";
import fc from "fast-check";
import { balanceLaws } from "./balance-laws.js";
import { embeddingLaws } from "./embedding-laws.js";
import { energyLaws } from "./energy-laws.js";
import { fields, solenoidalFlows } from "./generators.js";
import { geometryLaws } from "./geometry-laws.js";
import { keepLaws } from "./keep-laws.js";
import { type CheckOptions, type Conformance, type Law, law, runLaws } from "./law.js";
import { lieLaws } from "./lie-laws.js";
import { mergeLaws } from "./merge-laws.js";
import { modelLaws } from "./model-laws.js";
import { accuracyLaws, conservationLaws, noTotals, transportLaws, worstResidual } from "./operator-laws.js";
import { ownGridLaws } from "./own-grid.js";
import { type Region, Subject } from "./subject.js";

type ChartSource = GridOptions["chart"];

const CASE_STEPS = 20;

/** How a chart is checked, and which part of it. */
export interface ChartCheck extends CheckOptions, Region {}

/** Checks the laws of geometry, and of the operators, on random grids of a chart. */
export function checkChart(chart: ChartSource, options: ChartCheck = {}): Conformance {
  return checkSubject(new Subject(chart, options), options);
}

/** Checks a case's chart over its own ranges, as `checkChart` does; its joins, mask and walls on its own grid; and that its ledger balances. */
export function checkCase(loaded: Case, options: CheckOptions = {}): Conformance {
  const { chart, axes } = loaded.grid;
  const region = Object.fromEntries(axes.map(({ name, range, periodic }) => [name, { range, periodic }]));
  const balances = law(
    {
      name: "the case's own totals balance over its first steps",
      tolerance: 1e-13,
      runs: 1,
      skip: !loaded.problem.time && "the case takes no steps",
    },
    () => fc.constant("the case"),
    () => {
      const run = loaded.createSimulation();
      while (!run.finished && run.steps < CASE_STEPS) run.step();
      return worstResidual(run.accounts());
    },
  );
  const own = { ...options, axes: region };
  return checkSubject(new Subject(chart, own), options, [...ownGridLaws(loaded.grid, own), balances]);
}

function checkSubject(subject: Subject, options: CheckOptions, more: Law[] = []): Conformance {
  const geometry = geometryLaws(subject);
  const valid = law(
    { name: "the chart is regular on its grids", tolerance: 0, runs: 3 },
    () => subject.grids(),
    (grid) => Number(!subject.grid(grid).volumes.every((volume) => volume > 0)),
  );
  // Where no grid can be made, every law that needs one would only repeat that.
  const basics = runLaws(subject.title, [geometry[0], valid], { ...options, only: "" });
  if (!basics.passed) return basics;
  const laws = [
    geometry[0],
    valid,
    ...geometry.slice(1),
    ...embeddingLaws(subject),
    ...conservationLaws(subject, {}),
    ...transportLaws(subject, {}, true),
    ...keepLaws(subject, { reconstruction: "centered" }),
    ...mergeLaws(subject),
    ...lieLaws(subject),
    ...energyLaws(subject),
    ...balanceLaws(subject),
    ...accuracyLaws(subject),
    ...more,
  ];
  return runLaws(subject.title, laws, options);
}

/** Checks that a reconstruction conserves, keeps uniform fields, and keeps the bounds that it claims. */
export function checkReconstruction(
  reconstruction: string | Reconstruction,
  options: ChartCheck & { readonly chart?: ChartSource } = {},
): Conformance {
  const subject = new Subject(options.chart ?? "polar", options);
  const found = subject.runtime.registry.find(RECONSTRUCTIONS, reconstruction);
  const scheme = { reconstruction: found };
  return runLaws(
    `${found.name} on ${subject.title}`,
    [
      ...conservationLaws(subject, scheme),
      ...transportLaws(subject, scheme, found.bounded === true),
      ...keepLaws(subject, scheme),
    ],
    options,
  );
}

/** How a conservation law is checked. */
export interface ModelCheck extends ChartCheck {
  /** By default `polar`. */
  readonly chart?: ChartSource;
  /** The model's parameters and options. With its sources a state must be able to rest. */
  readonly settings?: LawOptions;
}

/** Checks a conservation law: its fluxes are consistent, its totals balance, and a state at rest stays at rest. */
export function checkModel(model: string | Model, options: ModelCheck = {}): Conformance {
  const subject = new Subject(options.chart ?? "polar", options);
  const found = subject.runtime.registry.find(MODELS, model);
  return runLaws(`${found.name} on ${subject.title}`, modelLaws(subject, found, options.settings ?? {}), options);
}

/** The claim that a rate changes no total of a field. */
export interface ConservationClaim<R extends Rank = 0> extends ChartCheck {
  /** The chart that grids are drawn on. */
  readonly chart: ChartSource;
  /** By default 0. */
  readonly rank?: R;
  /** By default `no-flux`. */
  readonly boundary?: Boundary;
  /** How the rate is discretised. */
  readonly scheme?: SchemeOptions;
  /** The time derivative of a rough field: a term, or from an operator of your own, an array for each frame component. */
  rate(field: Field<R>, context: { readonly grid: Grid; readonly flow: Term<1> }): Term | readonly ArrayLike<number>[];
}

/** Checks that an equation or operator conserves: on random grids and data, its rate integrates to zero. */
export function checkConservation<R extends Rank = 0>(claim: ConservationClaim<R>): Conformance {
  const subject = new Subject(claim.chart, claim);
  const { rank = 0, boundary = "no-flux", scheme } = claim;
  const samples = () => fc.record({ grid: subject.grids(), field: fields(), flow: solenoidalFlows() });
  const conserves: Law = law(
    {
      name: `the rate of ${rankName(rank)} integrates to zero`,
      tolerance: 1e-13,
      runs: 10,
      skip: noTotals(subject, rank),
    },
    samples,
    (sample) => {
      const grid = subject.grid(sample.grid);
      const result = claim.rate(sample.field.on(grid, rank, { boundary }) as Field<R>, {
        grid,
        flow: sample.flow.on(grid),
      });
      const data =
        result instanceof Term ? subject.runtime.evaluate(result, { scheme }).data : new CellData(grid, rank);
      const fits =
        result instanceof Term
          ? result.rank === rank
          : result.length === data.components.length && result.every(({ length }) => length === grid.cells);
      if (!fits)
        throw new FluxfoldError(
          `the rate must be ${rankName(rank)}: a term, or ${grid.chart.dimension ** rank} arrays of ${grid.cells} values`,
        );
      if (!(result instanceof Term)) data.setFromWhole(result);
      return (
        Math.max(...data.totals(cartesianTotals(grid, rank).map(([, weight]) => weight)).map(Math.abs)) /
        (data.norms().l1 || 1)
      );
    },
  );
  return runLaws(subject.title, [conserves], claim);
}
