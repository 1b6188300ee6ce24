import { defineChart } from "@fluxfold/geometry";
import { definePlugin, type Plugin } from "@fluxfold/plugin";

const [along, across] = ["sinh(tau)", "sin(sigma)"].map((top) => `scale*${top}/(cosh(tau) - cos(sigma))`);
const shared = { parameters: { scale: 1 }, sample: { tau: [1, 2] } } as const;

export const bipolarCharts: Plugin = definePlugin({
  name: "fluxfold/grid-bipolar",
  provides: [
    defineChart({
      name: "bipolar",
      description: "The plane between two circles that are not concentric; the foci are at x = -scale and scale",
      coordinates: ["sigma", "tau"],
      embedding: [along, across],
      ranges: { sigma: [0, "2*pi"] },
      ...shared,
    }),
    defineChart({
      name: "bispherical",
      description: "The space between two spheres that are not concentric; the foci are at z = -scale and scale",
      coordinates: ["sigma", "tau", "phi"],
      embedding: [`${across}*cos(phi)`, `${across}*sin(phi)`, along],
      ranges: { sigma: [0, "pi"], phi: [0, "2*pi"] },
      ...shared,
    }),
  ],
});
