export { BACKENDS, type Backend, type Team, type TeamFactory } from "./backend.js";
export { Machine } from "./machine.js";
export { flatten, operationsOf } from "./optimise.js";
export { type BackendDefinition, defineBackend, type KernelFunction, type KernelProgram } from "./own-backend.js";
export { plainBackend } from "./plain.js";
export { printKernels } from "./print-c.js";
export {
  type Access,
  accessesIn,
  accessOf,
  type Kernel,
  type Offset,
  type Output,
  type Region,
  type Rim,
  type RimPoints,
  readsOf,
  Stage,
  Store,
  shift,
  stage,
  targetOf,
} from "./program.js";
export { type Box, lengthOf, type Span } from "./region.js";
export { offRim, RimTable, splitAtRim } from "./rim.js";
export { wasmBackend } from "./wasm/backend.js";
