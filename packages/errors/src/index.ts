export { DIAGNOSTIC_CODES, type DiagnosticCode } from "./codes.js";
export { type Combination, UNSUPPORTED_COMBINATIONS, UnsupportedCombination } from "./combinations.js";
export { cureFor } from "./cures.js";
export { type Diagnostic, Diagnostics, hint, type Path, type Place, warning } from "./diagnostic.js";
export { FluxfoldError, within } from "./fluxfold-error.js";
export { LIMITS } from "./limits.js";
export { choose, nearestName, refuseUnknownKeys, unknownName } from "./names.js";
export { short } from "./short.js";
