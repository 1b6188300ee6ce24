import { defineChart } from "@fluxfold/geometry";
import { definePlugin, type Plugin } from "@fluxfold/plugin";

const distance = "(major + minor*cos(theta))";

export const torusCharts: Plugin = definePlugin({
  name: "fluxfold/grid-torus",
  provides: [
    defineChart({
      name: "torus",
      description: "The surface of a torus; theta goes round the tube and phi round the z axis",
      coordinates: ["theta", "phi"],
      parameters: { major: 2, minor: 1 },
      embedding: [`${distance}*cos(phi)`, `${distance}*sin(phi)`, "minor*sin(theta)"],
      ranges: { theta: [0, "2*pi"], phi: [0, "2*pi"] },
    }),
  ],
});
