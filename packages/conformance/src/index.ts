export {
  type ChartCheck,
  type ConservationClaim,
  checkCase,
  checkChart,
  checkConservation,
  checkModel,
  checkReconstruction,
  type ModelCheck,
} from "./checks.js";
export { type AdjointClaim, checkAdjoint, checkDissipation, type DissipationClaim, type Operator } from "./claims.js";
export { boundaries, type Drawn, fields, solenoidalFlows, warpedCharts } from "./generators.js";
export { assertConforms, type CheckOptions, type Conformance, formatConformance, type LawResult } from "./law.js";
export { type Rewrite, respell, respellings, type SpeltCase } from "./respell.js";
export { grids, type Region } from "./subject.js";
