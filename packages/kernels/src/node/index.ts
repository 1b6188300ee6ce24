export { buildLibrary, compilerObstacle } from "./compiler.js";
export { addressSpace, usableCores } from "./cores.js";
export { loadKoffi } from "./library.js";
export { nativeBackend } from "./native.js";
export { createTeam } from "./team.js";
