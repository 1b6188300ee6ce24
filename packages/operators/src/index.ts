export { assemble, type SparseMatrix } from "./analysis/assemble.js";
export { type Conductances, conductancesOf } from "./analysis/conductances.js";
export { nonlinearPart, splitLinear } from "./analysis/linearity.js";
export { narrowFormulas } from "./analysis/narrow.js";
export { nullCombinations, rigidModes } from "./analysis/rigid-modes.js";
export { slipsWithoutStress } from "./analysis/slip.js";
export { SpectralBound } from "./analysis/spectral-bound.js";
export { coefficientsOf, tangentOf } from "./analysis/tangent.js";
export { refuseGrowingWaves, undampedPart, waveParts, waveTerms } from "./analysis/waves.js";
export type { Boundaries, Boundary, BoundaryCondition } from "./boundary/boundary.js";
export { Conditions, type Implied, type Subject } from "./boundary/conditions.js";
export { BOUNDARY_KINDS, type BoundaryFace, type BoundaryKind, defineBoundaryKind } from "./boundary/kind.js";
export { boundaryKinds, freeSlip } from "./boundary/kinds.js";
export { ConditionReader } from "./boundary/reader.js";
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
export { Lowering, type SchemeOptions } from "./lowering/lowering.js";
export { depthAxes } from "./merging/groups.js";
export { type Mergeable, type Merger, mergeableOf } from "./merging/merger.js";
export { Merging } from "./merging/merging.js";
export { roughPart } from "./merging/roughness.js";
export type { Plan } from "./plan/plan.js";
export { Runner } from "./plan/runner.js";
export { defineReconstruction, RECONSTRUCTIONS, type Reconstruction } from "./reconstruction/reconstruction.js";
export { reconstructions, upwind } from "./reconstruction/schemes.js";
export { mirror } from "./stencils/boundary-face.js";
export type { Scheme } from "./stencils/context.js";
export { faceValue } from "./stencils/differences.js";
export { type FaceStates, type Offsets, type Profile, reconstruct } from "./stencils/face-states.js";
export { aroundCells, seenFromCells } from "./stencils/filter.js";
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
export { boundariesOf, type Closure, linkedCells, Stored } from "./stencils/stored.js";
export { forCentres } from "./stencils/transport.js";
export { keepsEnergy } from "./stencils/transposes.js";
export * from "./terms/algebra.js";
export { advect, analytic, curl, div, grad, harmonic, laplace, transport } from "./terms/calculus.js";
export { outerFluxes } from "./terms/closing.js";
export { checkDemand } from "./terms/demands.js";
export { cartesianTotals } from "./terms/directions.js";
export { type Derived, derived, Field, type FieldOptions, type Position, type SideValues } from "./terms/field.js";
export { fluxParts, termsOf } from "./terms/flux-parts.js";
export { lie, lieCovariant } from "./terms/lie.js";
export { Noise, noise } from "./terms/noise.js";
export { withoutNames } from "./terms/normal-form.js";
export { PointSource, point } from "./terms/point.js";
export { type Random, randomNumbers } from "./terms/random.js";
export { readEquation, readTerm } from "./terms/read-term.js";
export { cellValues, conform, readValue, type ValueContext } from "./terms/read-value.js";
export {
  hasOperator,
  holdersIn,
  isHeld,
  isUniform,
  nameOf,
  partsOf,
  replaced,
  withArgs,
  withoutOperators,
  zeroLike,
} from "./terms/structure.js";
export { det, eigmax, eigmin, expm, inverse, logm } from "./terms/tensor-functions.js";
export {
  type Among,
  type Demand,
  known,
  lift,
  type OfRank,
  type Rank,
  rankName,
  type Scalar,
  Term,
  tensorOf,
} from "./terms/term.js";
export { integral, mean, Parameter, parameter, parametersIn, withParameters } from "./terms/uniform.js";
export { stableSign } from "./terms/upwind-side.js";
export type { Names, Value } from "./terms/value.js";
