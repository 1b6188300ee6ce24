export { builtInModels } from "./built-in/plugin.js";
export { createLaw } from "./law.js";
export {
  type Contrast,
  defineModel,
  type FaceState,
  MODELS,
  type Model,
  type RiemannSolver,
  type Variables,
} from "./model.js";
export { Physics, variablesOf } from "./physics.js";
export { type LawOptions, readParameters } from "./settings.js";
