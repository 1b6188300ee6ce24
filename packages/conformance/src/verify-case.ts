// The checks of a case's own equations and conditions. They read the case again on other grids, and so return promises.
import type { Case } from "@fluxfold/runtime";
import { caseLaws, checkOf } from "./checks.js";
import { manufacturedLaw } from "./manufactured/law.js";
import type { Rewrite } from "./respell.js";
import type { Conformance } from "./result.js";
import { awaitLaws, type Check, type CheckOptions } from "./run-laws.js";
import { spellingLaw } from "./spelling-law.js";

const awaited = (title: string, name: string): Check =>
  checkOf(title || "the case", `await ${name}`, undefined, "loaded");

/** Manufactures a smooth solution for a case's equations and conditions, and checks the order at which its runs converge to that. */
export function checkManufactured(loaded: Case, options: CheckOptions = {}): Promise<Conformance> {
  return awaitLaws(awaited(loaded.title, "checkManufactured"), [manufacturedLaw(loaded, options.effort)], options);
}

/** How the spellings of a case are checked. */
export interface SpellingCheck extends CheckOptions {
  /** The one list of rewrites to try. By default several are drawn. */
  readonly rewrites?: readonly Rewrite[];
}

/** Checks that other spellings of a case's equations give the same result over its first steps, on a coarse grid. */
export function checkSpellings(loaded: Case, options: SpellingCheck = {}): Promise<Conformance> {
  return awaitLaws(awaited(loaded.title, "checkSpellings"), [spellingLaw(loaded, options.rewrites)], options);
}

/** All that `fluxfold check` does with a case: `checkCase`, `checkSpellings` and `checkManufactured`. */
export async function verifyCase(loaded: Case, options: CheckOptions = {}): Promise<Conformance> {
  const { title, laws, chosen, isBroken } = caseLaws(loaded, options);
  const ofEquations = isBroken ? [] : [spellingLaw(loaded), manufacturedLaw(loaded, options.effort)];
  return awaitLaws(awaited(title, "verifyCase"), [...laws, ...ofEquations], chosen);
}
