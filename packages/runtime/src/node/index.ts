export { filesBeside, loadCaseFile } from "./case-file.js";
/** @internal */
export { type Checkpoint, readCheckpoint, saveCheckpoint } from "./checkpoint.js";
export { Output } from "./output.js";
export { nodePlatform } from "./platform.js";
export { loadPlugins } from "./plugins.js";
export { type Result, readResult } from "./result.js";
