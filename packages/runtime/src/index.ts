export { schemeOf } from "./analysis.js";
export type { Case, CaseFiles, CaseOptions } from "./case/case.js";
export { readChartFile } from "./case/data-files.js";
export { caseJsonSchema } from "./case/schema.js";
export { CaseSource } from "./case/source.js";
export { createRuntime } from "./container.js";
export { type Convergence, type ConvergenceLevel, converge } from "./converge.js";
export { type ExecutionOptions, Platform } from "./execution.js";
export {
  type Bindings,
  type Initial,
  randomData,
  scalar,
  scalarField,
  tensor,
  tensorField,
  vector,
  vectorField,
} from "./fields.js";
export { type ChartSource, type GridOptions, type RunOptions, Runtime } from "./runtime.js";
