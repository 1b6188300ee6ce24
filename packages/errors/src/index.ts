export { FluxfoldError, type Path, type Place, within } from "./fluxfold-error.js";
export { LIMITS } from "./limits.js";
export { choose, refuseUnknownKeys, unknownName } from "./names.js";
export { short } from "./short.js";
