export type { Boundaries, Boundary, BoundaryCondition, Condition } from "./boundary/boundary.js";
export { Conditions, type Implied, type Subject } from "./boundary/conditions.js";
export { entriesOf, namesOf as namesOfSide } from "./boundary/entries.js";
export {
  BOUNDARY_KINDS,
  type BoundaryFace,
  type BoundaryKind,
  defineBoundaryKind,
  givesFlow,
} from "./boundary/kind.js";
export { boundaryKinds, freeSlip } from "./boundary/kinds.js";
export { ConditionReader } from "./boundary/reader.js";
export {
  type Addend,
  addendsOf,
  type FluxAtom,
  isFlux,
  type MovingAtom,
  movesOwner,
  piecesOf,
  ratioOf,
} from "./canonical/addends.js";
export * from "./canonical/atoms.js";
export { isBeyond, isSwitch } from "./canonical/beyond.js";
export { carriedTerm, motionOf, ownCarriage } from "./canonical/chart-motion.js";
export { FluxClosing } from "./canonical/closing.js";
export type { Diffusion } from "./canonical/diffusion.js";
export { exactly } from "./canonical/exact.js";
export * from "./canonical/flux-parts.js";
export { Forms } from "./canonical/forms.js";
export * from "./canonical/linearity.js";
export { splitFactors } from "./canonical/monomials.js";
export * from "./canonical/queries.js";
export { Reader } from "./canonical/reader.js";
export { sideIntegrand } from "./canonical/side-integrand.js";
export { type EquationKind, separated } from "./canonical/sources.js";
export { velocityParts } from "./canonical/velocity.js";
export * from "./canonical/waves.js";
export { reachable } from "./reachable.js";
export { across } from "./terms/across.js";
export * from "./terms/algebra.js";
export { builtInOperators } from "./terms/built-in-operators.js";
export { advect, analytic, curl, div, grad, harmonic, laplace, transport } from "./terms/calculus.js";
export { ricci, shapeOperator, surfaceNormal } from "./terms/curvature.js";
export { checkDemand } from "./terms/demands.js";
export { cartesianTotals, ledgerTotals, TRACE } from "./terms/directions.js";
export { type Derived, derived, Field, type FieldOptions, type SideValues } from "./terms/field.js";
export { needFixedCells } from "./terms/fixed-place.js";
export { integral, isNamed, mean, normal, readsNormal, withIntegralsAt } from "./terms/integral.js";
export { lie, lieCovariant } from "./terms/lie.js";
export { at, maximum, minimum, probe } from "./terms/measures.js";
export { motion, stretchingTermsIn } from "./terms/motion.js";
export { Noise, noise } from "./terms/noise.js";
export {
  type DefinedOperator,
  defineOperator,
  OPERATORS,
  type OperatorDefinition,
  type OperatorFace,
} from "./terms/operator.js";
export * from "./terms/parameter.js";
export { PointSource, point } from "./terms/point.js";
export type { Position } from "./terms/position.js";
export { type Random, randomNumbers } from "./terms/random.js";
export { readEquation, readTerm } from "./terms/read-term.js";
export { cellValues, conform, readValue, type ValueContext } from "./terms/read-value.js";
export { type CellRecord, RecordedField } from "./terms/recorded.js";
export { differentiates, heldIn, isHeld, partsOf, placeholder, replaced, zeroLike } from "./terms/structure.js";
export { det, eigmax, eigmin, expm, inverse, logm } from "./terms/tensor-functions.js";
export {
  type Among,
  type Demand,
  formulaOf,
  known,
  lift,
  type OfRank,
  type Rank,
  rankName,
  type Scalar,
  Term,
  tensorOf,
} from "./terms/term.js";
export type { Names, Samples, Timeline, Value } from "./terms/value.js";
