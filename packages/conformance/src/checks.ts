import { type LawOptions, MODELS, type Model } from "@fluxfold/models";
import { RECONSTRUCTIONS, type Reconstruction } from "@fluxfold/operators";
import type { Case, GridOptions } from "@fluxfold/runtime";
import fc from "fast-check";
import { balanceLaws } from "./balance-laws.js";
import { embeddingLaws } from "./embedding-laws.js";
import { energyLaws } from "./energy-laws.js";
import { cellLaws, geometryLaws } from "./geometry-laws.js";
import { keepLaws } from "./keep-laws.js";
import { type Law, law } from "./law.js";
import { lieLaws } from "./lie-laws.js";
import { mergeLaws } from "./merge-laws.js";
import { modelLaws } from "./model-laws.js";
import { motionLaws } from "./motion-laws.js";
import { accuracyLaws, conservationLaws, transportLaws, worstResidual } from "./operator-laws.js";
import { ownGridLaws } from "./own-grid.js";
import type { Conformance } from "./result.js";
import { type Check, type CheckOptions, runLaws } from "./run-laws.js";
import { type Region, Subject } from "./subject.js";
import { literal } from "./witness.js";

type ChartSource = GridOptions["chart"];

const CASE_STEPS = 20;

/** How a chart is checked, and which part of it. */
export interface ChartCheck extends CheckOptions, Region {}

/** A check whose function takes one thing and options. That is written out if it is a name. */
export const checkOf = (title: string, name: string, thing: unknown, variable: string): Check => ({
  title,
  call: (options) => `${name}(${typeof thing === "string" ? literal(thing) : variable}, {...options, ${options}})`,
});

/** Some laws, with the options that choose among them. */
interface ChosenLaws {
  readonly laws: Law[];
  readonly chosen: CheckOptions;
  /** Whether the chart has no grids. Every law that needs one would only repeat that, so it is then all that is reported. */
  readonly isBroken?: boolean;
}

/** The laws of a chart, and any `more`. */
function chartLaws(subject: Subject, options: CheckOptions, more: () => Law[] = () => []): ChosenLaws {
  const [closes, ...geometry] = geometryLaws(subject);
  const valid = law(
    { name: "the chart is regular on its grids", tolerance: 0, runs: 3 },
    () => subject.grids(),
    (grid) => Number(!subject.grid(grid).volumes.every((volume) => volume > 0)),
  );
  const basics = subject.conditioned([closes, valid], "geometry");
  const { seed, effort } = options;
  if (!runLaws(subject.claimed(""), basics, { seed, effort }).passed)
    return {
      laws: basics,
      chosen: basics.some(({ name }) => name === options.only) ? options : { seed, effort },
      isBroken: true,
    };
  const ofOperators = [
    ...conservationLaws(subject, {}),
    ...transportLaws(subject, {}, true),
    ...keepLaws(subject, { reconstruction: "centered" }),
    ...mergeLaws(subject),
    ...lieLaws(subject),
    ...energyLaws(subject),
    ...balanceLaws(subject),
    ...accuracyLaws(subject),
    ...motionLaws(subject, {}),
  ];
  // A grid of panels tries a law on each of them, and has only one cell count to vary, so a third of the samples is drawn.
  const { panels, parts } = subject.chart;
  const share = panels > 1 && !parts.cells ? 1 / 3 : 1;
  const onGrids = (one: Law): Law => ({ ...one, runs: share * one.runs });
  const ofGeometry = [...geometry, ...cellLaws(subject).map(onGrids), ...embeddingLaws(subject)];
  const ofFluxes = [...ofOperators.map(onGrids), ...more()];
  return {
    laws: [...basics, ...subject.conditioned(ofGeometry, "geometry"), ...subject.conditioned(ofFluxes)],
    chosen: options,
  };
}

/** Checks the laws of geometry, and of the operators, on random grids of a chart. */
export function checkChart(chart: ChartSource, options: ChartCheck = {}): Conformance {
  const subject = new Subject(chart, options);
  const { laws, chosen } = chartLaws(subject, options);
  return runLaws(checkOf(subject.title, "checkChart", chart, "chart"), laws, chosen);
}

/** The laws of a case's chart, of its own grid and of its ledger. */
export function caseLaws(loaded: Case, options: CheckOptions): ChosenLaws & { readonly title: string } {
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
      const accounts = run.accounts();
      return Object.keys(accounts).length > 0 ? worstResidual(accounts) : { untested: "its ledger has no totals" };
    },
  );
  const { time } = loaded.problem;
  const own = { ...options, axes: region, end: time ? time.end : chart.time };
  const subject = new Subject(chart, own);
  return { title: subject.title, ...chartLaws(subject, options, () => [...ownGridLaws(loaded.grid, own), balances]) };
}

/** Checks a case's chart over its own ranges, as `checkChart` does; its joins, mask and walls on its own grid; and that its ledger balances. */
export function checkCase(loaded: Case, options: CheckOptions = {}): Conformance {
  const { title, laws, chosen } = caseLaws(loaded, options);
  return runLaws(checkOf(title, "checkCase", loaded, "loaded"), laws, chosen);
}

/** Checks that a reconstruction conserves, keeps uniform fields, and keeps the bounds that it claims. */
export function checkReconstruction(
  reconstruction: string | Reconstruction,
  options: ChartCheck & { readonly chart?: ChartSource } = {},
): Conformance {
  const subject = new Subject(options.chart ?? "polar", options);
  const found = subject.runtime.registry.find(RECONSTRUCTIONS, reconstruction);
  const scheme = { reconstruction: found };
  const laws = [
    ...conservationLaws(subject, scheme),
    ...transportLaws(subject, scheme, found.bounded === true),
    ...keepLaws(subject, scheme),
    ...motionLaws(subject, scheme),
  ];
  const check = checkOf(`${found.name} on ${subject.title}`, "checkReconstruction", reconstruction, "reconstruction");
  return runLaws(check, subject.conditioned(laws), options);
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
  const check = checkOf(`${found.name} on ${subject.title}`, "checkModel", model, "model");
  return runLaws(check, subject.conditioned(modelLaws(subject, found, options.settings ?? {})), options);
}
