import { definePlugin, type Plugin } from "@fluxfold/plugin";
import { euler } from "./euler.js";
import { isothermal } from "./isothermal.js";
import { shallowWater } from "./shallow-water.js";

export const builtInModels: Plugin = definePlugin({
  name: "fluxfold/models",
  provides: [euler, isothermal, shallowWater],
});
