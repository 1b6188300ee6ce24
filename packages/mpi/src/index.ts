export { joinWorld, type World } from "./world.js";
