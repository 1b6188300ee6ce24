import { defineChart } from "@fluxfold/geometry";
import { definePlugin, type Plugin } from "@fluxfold/plugin";

const along = "scale*cosh(mu)*cos(nu)";
const across = "scale*sinh(mu)*sin(nu)";
const parameters = { scale: 1 };

export const ellipticCharts: Plugin = definePlugin({
  name: "fluxfold/grid-elliptic",
  provides: [
    defineChart({
      name: "elliptic",
      description: "Confocal ellipses and hyperbolas, with foci at x = -scale and scale",
      coordinates: ["mu", "nu"],
      parameters,
      embedding: [along, across],
      ranges: { nu: [0, "2*pi"] },
    }),
    defineChart({
      name: "prolate-spheroidal",
      description: "Spheroids drawn out along z, with foci at z = -scale and scale",
      coordinates: ["mu", "nu", "phi"],
      parameters,
      embedding: [`${across}*cos(phi)`, `${across}*sin(phi)`, along],
      ranges: { nu: [0, "pi"], phi: [0, "2*pi"] },
    }),
    defineChart({
      name: "oblate-spheroidal",
      description: "Spheroids flattened along z, round a focal ring of radius scale; nu is a latitude",
      coordinates: ["mu", "nu", "phi"],
      parameters,
      embedding: [`${along}*cos(phi)`, `${along}*sin(phi)`, across],
      ranges: { nu: ["-pi/2", "pi/2"], phi: [0, "2*pi"] },
    }),
  ],
});
