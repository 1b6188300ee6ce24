import { definePlugin, type Plugin } from "@fluxfold/plugin";
import { euler } from "./euler.js";
import { shallowWater } from "./shallow-water.js";

export const builtInModels: Plugin = definePlugin({ name: "fluxfold/models", provides: [euler, shallowWater] });
