export { assemble, type SparseMatrix } from "./analysis/assemble.js";
export { type Conductances, conductancesOf } from "./analysis/conductances.js";
export { linearPart, nonlinearPart } from "./analysis/linearity.js";
export { narrowFormulas } from "./analysis/narrow.js";
export { outflowLayers } from "./analysis/outflow-layers.js";
export { pointwiseWavesAtSeams } from "./analysis/pointwise-seams.js";
export { nullCombinations, rigidModes } from "./analysis/rigid-modes.js";
export { slipsWithoutStress } from "./analysis/slip.js";
export { SpectralBound } from "./analysis/spectral-bound.js";
export { conditionsOnStaircases } from "./analysis/staircase.js";
export { coefficientsOf, tangentOf } from "./analysis/tangent.js";
export { wavesWithoutTraction } from "./analysis/traction.js";
export { unfixedInflows } from "./analysis/unfixed-inflow.js";
export { refuseGrowingWaves, waveParts } from "./analysis/waves.js";
export { extrapolate, faceValue } from "./discrete/differences.js";
export { aroundCells, seenFromCells } from "./discrete/filter.js";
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
} from "./discrete/fluxes.js";
export { fromFaceSpeeds, fromFlows } from "./discrete/from-flows.js";
export { cellAt, faceAt } from "./discrete/geometry.js";
export { lifetimeOfValue } from "./discrete/lasting.js";
export { innerSlope, zeroDerivative } from "./discrete/level.js";
export { load } from "./discrete/load.js";
export { type AtCells, type AtFaces, atCells, atFaces } from "./discrete/located.js";
export { carriedInTime, type Moment, rateOfComponents } from "./discrete/moving/amounts.js";
export { faceVelocity, pushOn } from "./discrete/moving/push.js";
export { orderOf } from "./discrete/order.js";
export { centreOverMean } from "./discrete/origin.js";
export { deepestOf } from "./discrete/spacing.js";
export { fractionOf, SPAN, type Span, STEP, type Step, type Sweep, TIME_NOW } from "./discrete/steps.js";
export type { Profile } from "./discrete/stored.js";
export { boundariesOf, type Closure, inArray, linkedCells, type Offsets, Stored } from "./discrete/stored.js";
export { type CorrectedStep, correctedStep } from "./keep/corrected-step.js";
export { boundFaults, checkKept, describeSet, sizeOf, structureFaults } from "./keep/faults.js";
export { type Keep, type KeptSet, readKeep } from "./keep/keep.js";
export { limitedBalance } from "./keep/limited-balance.js";
export { besideBoundaries, imposedValue } from "./keep/neighbours.js";
export { STAGE_WEIGHT } from "./keep/step-means.js";
export {
  type Balance,
  balanceOf,
  ledgerTotal,
  lowerRate,
  type RateParts,
  splitRate,
  type Total,
} from "./lowering/balance.js";
export { EDITION, type SchemeOptions } from "./lowering/choose-scheme.js";
export { Lowering, type LoweringSubject, type ReadEquation } from "./lowering/lowering.js";
export { builtInSchemes } from "./lowering/schemes.js";
export { stiffnessOf } from "./lowering/stiffness.js";
export { depthAxes } from "./merging/groups.js";
export { type Mergeable, type Merger, mergeableOf } from "./merging/merger.js";
export { Merging } from "./merging/merging.js";
export { roughPart } from "./merging/roughness.js";
export type { Plan } from "./plan/plan.js";
export { Runner } from "./plan/runner.js";
export { DEFERRAL, DEFERRALS } from "./reconstruction/deferral.js";
export { minmod } from "./reconstruction/minmod.js";
export {
  type CellPlace,
  defineReconstruction,
  RECONSTRUCTIONS,
  type Reconstruction,
} from "./reconstruction/reconstruction.js";
export { reconstructions, upwind } from "./reconstruction/schemes.js";
export { mirror, outwardNormal } from "./schemes/boundary-face.js";
export {
  alongSymmetries,
  circulationOf,
  faceVectorOf,
  halfCellIntegrals,
  holdsFaceVectors,
} from "./schemes/circulation.js";
export type { Edition, Quantity, Scheme } from "./schemes/context.js";
export { type FaceStates, mirroredState, reconstruct } from "./schemes/face-states.js";
export { flowOf } from "./schemes/flows.js";
export { fromFields } from "./schemes/half-cell.js";
export { sweptByFaces } from "./schemes/motion.js";
export { forCentres } from "./schemes/transport.js";
