export type { Formula } from "@fluxfold/symbolic";
export { integrate, integrateTransported } from "./boxes.js";
export { covariantGradient, turn } from "./calculus.js";
export { locateOnMesh } from "./cell-finder.js";
export type { Point } from "./chart.js";
export { BASES, type Basis, Chart, type Curvature, TIME } from "./chart.js";
export {
  asFormulas,
  CHARTS,
  type ChartDefinition,
  type ChartFormulas,
  defineChart,
  type FunctionChart,
  type NodeChart,
  readChart,
} from "./chart-definition.js";
export { ChartForms, type Matrix, product, transpose } from "./chart-forms.js";
export { describeChart } from "./describe.js";
export type { PositionFunction } from "./function-chart.js";
export { type Box, gaussRule, type Quadrature, type Samples } from "./gauss.js";
export { type Kinematics, kinematicsOf } from "./kinematics.js";
export { locate } from "./locate.js";
export { between, forClosePairs, lengthOf, type Place, SAME_PLACE, shareOfCell } from "./nearness.js";
export { type Nodes, nodeChart } from "./node-chart.js";
export { componentIndices, multiplyMatrices, transformComponents } from "./numeric.js";
export { type Propagator, propagatorOf } from "./propagator.js";
export type { Tensor } from "./tensor.js";
export * as tensors from "./tensor.js";
export * as tensorFunctions from "./tensor-functions.js";
