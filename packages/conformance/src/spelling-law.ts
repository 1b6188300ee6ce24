// The law of equal spellings for a case: however its equations are rewritten, its result stays the same to round-off.
import type { Case } from "@fluxfold/runtime";
import { errorNorms, type Simulation } from "@fluxfold/solvers";
import fc from "fast-check";
import { asRefusal, asyncLaw, type Law, type Outcome, type Verdict } from "./law.js";
import { isLinearInVelocity, type Rewrite, respell, respellings } from "./respell.js";
import { witnessOfError } from "./witness.js";
import { coarsened, type Sized, type WrittenCase } from "./written-case.js";

const STEPS = 2;
/** Solves stop at a relative error of 1e-9, and so may differ by some of that. */
const ROUND_OFF = 1e-8;

const equationsOf = ({ fields = {} }: WrittenCase): string[] =>
  Object.values(fields)
    .map(({ rate, solve }) => solve ?? rate)
    .filter((equation) => typeof equation === "string");

async function runOf(loaded: Case, { written, refine }: Sized, parameters?: "all"): Promise<Simulation> {
  return (await loaded.variant(written, { refine, parameters })).createSimulation({ threads: 1 }).run();
}

/** The case on a coarse grid, for as long as its first steps take there. All spellings then take the same steps. */
async function shortened(loaded: Case): Promise<Sized> {
  const sized = await coarsened(loaded);
  const { time } = loaded.problem;
  if (!time || (time.end !== undefined && time.steps !== undefined && time.steps <= STEPS)) return sized;
  const probe = (await loaded.variant(sized.written, { refine: sized.refine })).createSimulation({ threads: 1 });
  while (!probe.finished && probe.steps < STEPS) probe.step();
  const own = { start: time.start, end: probe.time, steps: probe.steps, stepper: sized.written.time?.stepper };
  return { ...sized, written: { ...sized.written, time: own } };
}

export function spellingLaw(loaded: Case, given?: readonly Rewrite[]): Law<Promise<Verdict>> {
  let first: Promise<{ sized: Sized; run: Simulation }> | undefined;
  const change = async (rewrites: readonly Rewrite[]): Promise<Outcome> => {
    first ??= shortened(loaded).then(async (sized) => ({ sized, run: await runOf(loaded, sized) }));
    const written = await first.catch(asRefusal);
    if ("untested" in written) return written;
    const { sized, run } = written;
    const valid = loaded.grid.motion?.stretches ? rewrites.filter((own) => !isLinearInVelocity(own)) : rewrites;
    const { source, parameters } = respell(sized.written, valid);
    const spelling = equationsOf(source).join("; ");
    if (!parameters && spelling === equationsOf(sized.written).join("; "))
      return { untested: "no rewrite applies to its equations" };
    const other = await runOf(loaded, { ...sized, written: source }, parameters).catch((error: Error) => {
      throw new Error(`${spelling}: ${error.message}`, { cause: error });
    });
    const changes = (loaded.problem.equations ?? []).map(({ field: { name } }) => {
      const [found, expected] = [other, run].map((own) => own.get(name).data);
      return { defect: errorNorms(found, expected).linf, witness: () => witnessOfError(found, expected, run.time) };
    });
    const worst = changes.reduce((a, b) => (b.defect <= a.defect ? a : b));
    return worst.defect <= ROUND_OFF ? worst : { ...worst, note: `as ${spelling}` };
  };
  const about = {
    name: "other spellings of the case's equations give the same result",
    // A case that asks less of its solves gets less.
    tolerance: Math.max(ROUND_OFF, 1e4 * (loaded.problem.solver?.tolerance ?? 0)),
    runs: given ? 0 : 5,
    skip: !loaded.problem.equations?.length && "the case has no equations of its own",
  };
  return asyncLaw(about, () => (given ? fc.constant(given) : fc.noBias(respellings())), change);
}
