export { builtInModels } from "./built-in.js";
export { createLaw, type LawOptions, readParameters, variablesOf } from "./law.js";
export { defineModel, type FaceState, MODELS, type Model, type RiemannSolver, type Variables } from "./model.js";
export { Physics } from "./physics.js";
