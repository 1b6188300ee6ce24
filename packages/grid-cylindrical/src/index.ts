import { defineChart } from "@fluxfold/geometry";
import { definePlugin, type Plugin } from "@fluxfold/plugin";

const ranges = { phi: [0, "2*pi"] } as const;

export const cylindricalCharts: Plugin = definePlugin({
  name: "fluxfold/grid-cylindrical",
  provides: [
    defineChart({
      name: "polar",
      description: "A disc, a ring or a sector",
      coordinates: ["r", "phi"],
      embedding: ["r*cos(phi)", "r*sin(phi)"],
      ranges,
    }),
    defineChart({
      name: "cylindrical",
      description: "A cylinder or a pipe",
      coordinates: ["r", "phi", "z"],
      embedding: ["r*cos(phi)", "r*sin(phi)", "z"],
      ranges,
    }),
  ],
});
