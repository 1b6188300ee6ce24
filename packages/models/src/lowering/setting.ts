import type { Lowering } from "@fluxfold/operators";
import type { Equations } from "../equations.js";
import type { Model } from "../model.js";
import type { States, Values } from "./states.js";

/** What a law's fluxes and sources are worked out with. */
export interface Setting {
  readonly lowering: Lowering;
  readonly equations: Equations;
  readonly states: States;
  /** The values at the cells. */
  readonly cells: Values;
  readonly equilibrium?: Model["equilibrium"];
}
