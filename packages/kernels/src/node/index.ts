export { cacheFolder, digest, findCached, makeCached, namesIn } from "./cache.js";
export { buildLibrary, compilerObstacle } from "./compiler.js";
export { useLargePages } from "./large-pages.js";
export { loadKoffi } from "./library.js";
export { addressSpace, room, usableCores } from "./limits.js";
export { nativeBackend } from "./native.js";
export { createTeam } from "./team.js";
