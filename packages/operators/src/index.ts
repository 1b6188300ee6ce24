export { assemble, type SparseMatrix } from "./analysis/assemble.js";
export { type Conductances, conductancesOf } from "./analysis/conductances.js";
export { linearPart, nonlinearPart } from "./analysis/linearity.js";
export { narrowFormulas } from "./analysis/narrow.js";
export { nullCombinations, rigidModes } from "./analysis/rigid-modes.js";
export { slipsWithoutStress } from "./analysis/slip.js";
export { SpectralBound } from "./analysis/spectral-bound.js";
export { coefficientsOf, tangentOf } from "./analysis/tangent.js";
export { wavesWithoutTraction } from "./analysis/traction.js";
export { unfixedInflows } from "./analysis/unfixed-inflow.js";
export { refuseGrowingWaves, waveParts } from "./analysis/waves.js";
export {
  alongSymmetries,
  circulationOf,
  faceVectorOf,
  halfCellIntegrals,
  holdsFaceVectors,
} from "./discrete/circulation.js";
export { fromFaceSpeeds, fromFlows } from "./discrete/reconstruction.js";
export { boundFaults, checkKept, describeSet, sizeOf, structureFaults } from "./keep/faults.js";
export { type Keep, type KeptSet, readKeep } from "./keep/keep.js";
export { limitedBalance } from "./keep/limited-balance.js";
export { besideBoundaries } from "./keep/neighbours.js";
export {
  type Balance,
  balanceOf,
  ledgerTotal,
  lowerRate,
  type RateParts,
  splitRate,
  type Total,
} from "./lowering/balance.js";
export { Lowering, type LoweringSubject, type ReadEquation, type SchemeOptions } from "./lowering/lowering.js";
export { builtInSchemes } from "./lowering/schemes.js";
export { stiffnessOf } from "./lowering/stiffness.js";
export { depthAxes } from "./merging/groups.js";
export { type Mergeable, type Merger, mergeableOf } from "./merging/merger.js";
export { Merging } from "./merging/merging.js";
export { roughPart } from "./merging/roughness.js";
export type { Plan } from "./plan/plan.js";
export { Runner } from "./plan/runner.js";
export { defineReconstruction, RECONSTRUCTIONS, type Reconstruction } from "./reconstruction/reconstruction.js";
export { reconstructions, upwind } from "./reconstruction/schemes.js";
export { mirror, outwardNormal } from "./stencils/boundary-face.js";
export type { Quantity, Scheme } from "./stencils/context.js";
export { extrapolate, faceValue } from "./stencils/differences.js";
export { type FaceStates, reconstruct } from "./stencils/face-states.js";
export { aroundCells, seenFromCells } from "./stencils/filter.js";
export { flowOf } from "./stencils/flows.js";
export {
  cellDivergence,
  centreTerms,
  type Fluxes,
  finishFluxes,
  mapFluxes,
  netOutflow,
  staged,
  sumFluxes,
  sumOverFaces,
} from "./stencils/fluxes.js";
export { cellAt, faceAt, load } from "./stencils/geometry.js";
export { fromFields } from "./stencils/half-cell.js";
export { innerSlope, zeroDerivative } from "./stencils/level.js";
export { centreOverMean } from "./stencils/origin.js";
export { STEP, type Step, type Sweep, TIME_NOW } from "./stencils/steps.js";
export type { Profile } from "./stencils/stored.js";
export { boundariesOf, type Closure, linkedCells, type Offsets, Stored } from "./stencils/stored.js";
export { forCentres } from "./stencils/transport.js";
export { keepsEnergy } from "./stencils/transposes.js";
