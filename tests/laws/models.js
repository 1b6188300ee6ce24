// The law of equal spellings for models: a conservation law gives the same result as a model as it does as a formula.
import { defineModel, definePlugin, tensor, vector } from "fluxfold";
import { caseOf, draws } from "./grammar.js";
import { expectEqual, valuesOf } from "./spellings.js";
import { DIFFUSIVE_FLUXES } from "./systems.js";

const CELLS = 8;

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
  const written = caseOf(draw, CELLS);
  const { rate, ...field } = written.fields.f;
  const model = { name: "drawn", k: "k", K: "K", rates: { f: "-2*f + f_source" } };
  const plugins = [definePlugin({ name: "drawn", provides: [modelOf(draw)] })];
  const expected = await valuesOf(written);
  expectEqual(await valuesOf({ ...written, model, fields: { f: field } }, { plugins }), expected, `a model of ${rate}`);
}

export const models = { draws: draws.filter(fitsAModel), check };
