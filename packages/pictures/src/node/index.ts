export { openPicture } from "./open-picture.js";
export { encoderFor } from "./renderer.js";
