export { filesBeside, loadCaseFile, readMesh } from "./case-file.js";
/** @internal */
export {
  type Checkpoint,
  checkRoomForCheckpoint,
  readCheckpoint,
  restoreCheckpoint,
  type StoredLaunch,
  withCheckpoint,
} from "./checkpoint.js";
/** @internal */
export { Claim } from "./claim.js";
export { HistoryFile, type HistoryRecord } from "./history-file.js";
export { saveModes } from "./mode-files.js";
/** @internal */
export type { History } from "./output.js";
export { Output } from "./output.js";
export { nodePlatform } from "./platform.js";
export { loadPlugins } from "./plugins.js";
export { type Result, readResult } from "./result.js";
