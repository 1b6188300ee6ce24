// The law of manufactured solutions: the error of a well-posed problem falls at the promised order in l2, and falls in the
// maximum norm. Only a combination that the manual's table rules out may be refused.

import { report } from "../support/runs.js";
import { CHARTS } from "./charts.js";
import { caseOf, draws } from "./grammar.js";
import { OPTIONS } from "./systems.js";

const COARSEST = 8;
const LEVELS = 4;
/** An error of the size of the solves' and the steps' own says nothing of the order in space. */
const NEGLIGIBLE = 1e-9;
/** The share of the promised order that must be seen. A limiter's clipped extrema cost up to a quarter of it in l2. */
const SHARE_OF_ORDER = 0.75;
const LEAST_ORDER_OF_MAXIMUM = 0.5;

/** The order that docs/method.md promises. */
function promisedOrder({ system, chart, option, condition, stepper }, name) {
  // The data of a moving side enter a constraint of order 4 to first order in the step, which falls as the cells' square.
  if (system.endsWith("flow") && option === "order 4" && stepper !== "solve" && CHARTS[chart].sides.length > 0)
    return 2;
  const isWaveSpeed = system === "second-order wave" && name === "g";
  if (isWaveSpeed && condition !== "wall" && CHARTS[chart].sides.length > 0 && option !== "order 4") return 1.5;
  if (chart === "kinks" && option === "pointwise") return 1;
  if (chart === "kinks" && system === "first-order wave") return 1.5;
  return OPTIONS[option].order ?? 2;
}

function shortfalls(coarse, fine, draw) {
  return Object.entries(fine.fields).flatMap(([name, { error }]) => {
    if (!error) return [];
    const order = (norm) => Math.log2(coarse.fields[name].error[norm] / error[norm]);
    const converges =
      order("l2") >= SHARE_OF_ORDER * promisedOrder(draw, name) && order("linf") >= LEAST_ORDER_OF_MAXIMUM;
    if (converges || error.linf < NEGLIGIBLE) return [];
    const figures = ["l2", "linf"].map(
      (norm) => `${norm} ${error[norm].toPrecision(2)} of order ${order(norm).toFixed(2)}`,
    );
    return [`${name} has ${figures.join(" and ")}`];
  });
}

/** Coarse grids may not show the order yet, so finer ones are tried before a draw fails. */
async function check(draw) {
  const { parameters } = OPTIONS[draw.option];
  const runOn = async (level, finer = 1) => {
    const source = caseOf(draw, COARSEST * 2 ** level, finer);
    const result = await report(source, { parameters, backend: "wasm", threads: 1 }).catch((error) => {
      if (error.code !== "breakdown" || error.place.path?.join() !== "time,dt") throw error;
    });
    // The steps that imex is given must meet the CFL condition of its explicit terms.
    const isTooLong = !result || result.diagnostics.some(({ code }) => code === "unstable-step");
    return isTooLong ? runOn(level, 2 * finer) : result;
  };
  let coarse = await runOn(0);
  let faults = [];
  for (let level = 1; level < (draw.chart === "axis" ? LEVELS - 1 : LEVELS); level++) {
    const fine = await runOn(level);
    faults = [...shortfalls(coarse, fine, draw), ...fine.warnings];
    if (faults.length === 0) return;
    coarse = fine;
  }
  throw new Error(faults.join("; "));
}

export const manufactured = { draws, check };
