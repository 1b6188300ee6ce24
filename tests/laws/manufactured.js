// The law of manufactured solutions: the error of a well-posed problem falls at the promised order in l2, and falls in the
// maximum norm. Only a combination that the manual's table rules out may be refused.

import { assertConforms, checkConvergence } from "fluxfold/conformance";
import { run } from "../support/runs.js";
import { CHARTS } from "./charts.js";
import { caseOf, draws } from "./grammar.js";
import { OPTIONS } from "./systems.js";

const COARSEST = 8;
const LEVELS = 4;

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

async function check(draw) {
  const { parameters } = OPTIONS[draw.option];
  let last;
  let refusal;
  const runOn = async (refine, finer = 1) => {
    const source = caseOf(draw, COARSEST * refine, finer);
    last = await run(source, { parameters, backend: "wasm", threads: 1 }).catch((error) => {
      if (error.code === "breakdown" && error.place.path?.join() === "time,dt") return undefined;
      refusal = error;
      throw error;
    });
    // The steps that imex is given must meet the CFL condition of its explicit terms.
    const isTooLong = !last || last.diagnostics.some(({ code }) => code === "unstable-step");
    return isTooLong ? runOn(refine, 2 * finer) : last;
  };
  const levels = draw.chart === "axis" ? LEVELS - 1 : LEVELS;
  const result = await checkConvergence(runOn, { levels, order: (name) => promisedOrder(draw, name) });
  if (refusal) throw refusal;
  assertConforms(result);
  if (last.warnings.length > 0) throw new Error(last.warnings.join("; "));
}

export const manufactured = { draws, check };
