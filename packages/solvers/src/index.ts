export {
  type Evaluation,
  Evaluator,
  evaluateOn,
  sideValuesAt,
} from "./evaluate.js";
export { linearSolvers } from "./linear/built-in.js";
export { defineLinearSolver, type LinearSolver } from "./linear/method.js";
export { type LinearOperator, linearOperatorOn, operatorOn } from "./linear-operator.js";
export type { Mode } from "./modes/modes.js";
export { refuseUnpushed } from "./moving/velocities.js";
export type { Execution } from "./pipeline.js";
export type { ModeOptions } from "./problem.js";
export {
  type Equation,
  gridOf,
  type Law,
  type LoweredLaw,
  type Problem,
  type RateOptions,
  rate,
  readLocation,
  type Safeguard,
  solve,
  type TimeOptions,
  type Watch,
} from "./problem.js";
export { type RateFunction, rateFunctionOn } from "./rate-function.js";
export type { Eigenvalue } from "./report.js";
export { errorNorms, type FieldReport, type LedgerEntry, type Report } from "./report.js";
export { type Observer, Simulation } from "./simulation.js";
export type { RunRecord, Snapshot } from "./snapshot.js";
export { amplification } from "./steppers/amplification.js";
export { explicitSteppers } from "./steppers/explicit.js";
export { implicitSteppers } from "./steppers/implicit.js";
export { defineStepper, STEPPERS, type State, type Stepper, type System } from "./steppers/stepper.js";
