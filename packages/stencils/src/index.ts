export { applyCompact, type CompactScheme, compactPoisson, compactScheme } from "./compact.js";
export { type Complex, decouplesOddEven, modifiedWaveNumber, type Stencil, symbolOf } from "./fourier.js";
export { type Closure, type MimeticOperator, mimeticDivergence, mimeticGradient, type Order } from "./mimetic.js";
export { Fraction, type Rational, rational } from "./rational.js";
export { type ModifiedEquation, modifiedEquation, type Scheme, stabilityLimit } from "./stability.js";
export { type StaggeredRules, staggeredRules } from "./staggered.js";
export { lagrangeWeights, type TaylorStencil, taylorStencil } from "./taylor.js";
