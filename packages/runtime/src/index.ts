export { schemeOf } from "./analysis.js";
export type { Case, CaseOptions } from "./case/case.js";
/** @internal */
export { readChartFile } from "./case/data-files.js";
/** @internal */
export { readPicture } from "./case/read-picture.js";
/** @internal */
export { caseJsonSchema } from "./case/schema.js";
export { CaseSource } from "./case/source.js";
export { createRuntime } from "./container.js";
export { type Convergence, converge } from "./converge.js";
export type { ExecutionOptions } from "./execution.js";
export type { Extrapolation } from "./extrapolation.js";
export { type Initial, randomData, scalar, scalarField, tensor, tensorField, vector, vectorField } from "./fields.js";
export type { ChartSource, GridOptions } from "./grid-options.js";
export type { RunOptions, Runtime } from "./runtime.js";
