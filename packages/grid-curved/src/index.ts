import { defineChart } from "@fluxfold/geometry";
import { definePlugin, type Plugin } from "@fluxfold/plugin";

export const curvedCharts: Plugin = definePlugin({
  name: "fluxfold/grid-curved",
  provides: [
    defineChart({
      name: "hyperbolic",
      description: "The hyperbolic plane of curvature -1/radius^2; r is the distance from a point",
      coordinates: ["r", "phi"],
      parameters: { radius: 1 },
      metric: [1, "(radius*sinh(r/radius))^2"],
      ranges: { phi: [0, "2*pi"] },
      periodic: ["phi"],
    }),
    defineChart({
      name: "schwarzschild",
      description: "A slice of constant time outside a black hole whose horizon is at r = 2*mass",
      coordinates: ["r", "theta", "phi"],
      parameters: { mass: 1 },
      metric: ["1/(1 - 2*mass/r)", "r^2", "r^2*sin(theta)^2"],
      ranges: { theta: [0, "pi"], phi: [0, "2*pi"] },
      periodic: ["phi"],
      sample: { r: ["3*mass", "6*mass"] },
    }),
  ],
});
