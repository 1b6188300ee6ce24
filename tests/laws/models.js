// The law of equal spellings for models: a conservation law gives the same result as a model as it does as a formula.
import { defineModel, definePlugin, tensor, vector } from "fluxfold";
import { run } from "../support/runs.js";
import { CHARTS } from "./charts.js";
import { draws } from "./grammar.js";
import { briefCaseOf } from "./spellings.js";
import { DIFFUSIVE_FLUXES } from "./systems.js";

/** Solves stop at a relative error of 1e-9, and so may differ by that. */
const ROUND_OFF = 1e-8;

async function valuesOf(source, options) {
  const simulation = await run(source, { ...options, backend: "wasm", threads: 1 });
  const values = simulation.get("f").components.flatMap((component) => [...component]);
  simulation.dispose();
  return values;
}

const fitsAModel = ({ system, operator, rank, condition, stepper, option }) =>
  system === "parabolic" &&
  condition !== "inflow" &&
  operator in DIFFUSIVE_FLUXES &&
  rank < 2 &&
  /rk|adaptive/.test(stepper) &&
  !["pointwise", "keep"].includes(option);

function modelOf({ operator, rank }) {
  const flux = DIFFUSIVE_FLUXES[operator];
  return defineModel({
    name: "drawn",
    conserved: { f: rank },
    parameters: { k: {}, K: { rank: 2 } },
    flux: ({ f, k, K }) => ({ f: [vector, tensor][rank](f.grid, `-(${flux.replaceAll("$", "")})`, { f, k, K }) }),
    speed: () => 0,
  });
}

async function check(draw) {
  const brief = briefCaseOf(draw);
  // Moving cells carry the field, and by default a model and a formula reconstruct it in different ways.
  const written = CHARTS[draw.chart].moves ? { ...brief, scheme: { reconstruction: "mc", ...brief.scheme } } : brief;
  const { rate, ...field } = written.fields.f;
  const model = { name: "drawn", k: "k", K: "K", rates: { f: "-2*f + f_source" } };
  const plugins = [definePlugin({ name: "drawn", provides: [modelOf(draw)] })];
  // A model conserves its fields, so they thin where space stretches.
  const thinned = { ...written, fields: { f: { ...field, rate: `${rate} - transport(f, motion)` } } };
  const expected = await valuesOf(CHARTS[draw.chart].stretches ? thinned : written);
  const found = await valuesOf({ ...written, model, fields: { f: field } }, { plugins });
  const change =
    Math.max(...expected.map((value, i) => Math.abs(value - found[i]))) / Math.max(...expected.map(Math.abs));
  if (!(change <= ROUND_OFF)) throw new Error(`a model of ${rate}: the result changes by ${change.toPrecision(2)}`);
}

export const models = { draws: draws.filter(fitsAModel), check };
