import { defineChart } from "@fluxfold/geometry";
import { definePlugin, type Plugin } from "@fluxfold/plugin";

export const cartesianCharts: Plugin = definePlugin({
  name: "fluxfold/grid-cartesian",
  provides: [
    defineChart({
      name: "cartesian",
      description: "A line, a rectangle or a box",
      coordinates: ["x", "y", "z"],
      embedding: ["x", "y", "z"],
      leastDimension: 1,
    }),
  ],
});
