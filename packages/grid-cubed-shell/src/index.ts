import { defineChart } from "@fluxfold/geometry";
import { definePlugin, type Plugin } from "@fluxfold/plugin";

/** Where the ray of (xi, eta) meets each face of a cube. The panels are those of `cubed-sphere`, in the same order. */
const RAYS = [
  ["1", "tan(xi)", "tan(eta)"],
  ["-tan(xi)", "1", "tan(eta)"],
  ["-1", "-tan(xi)", "tan(eta)"],
  ["tan(xi)", "-1", "tan(eta)"],
  ["-tan(eta)", "tan(xi)", "1"],
  ["tan(eta)", "tan(xi)", "-1"],
];
const RAY_LENGTH = "sqrt(1 + tan(xi)^2 + tan(eta)^2)";

export const cubedShellCharts: Plugin = definePlugin({
  name: "fluxfold/grid-cubed-shell",
  provides: [
    defineChart({
      name: "cubed-shell",
      description: "A spherical shell without poles: a radius times the cubed sphere",
      coordinates: ["r", "xi", "eta"],
      panels: RAYS.map((ray) => ray.map((x) => `${x}*(r/${RAY_LENGTH})`)),
      ranges: { xi: ["-pi/4", "pi/4"], eta: ["-pi/4", "pi/4"] },
      sample: { r: [1, 2] },
    }),
  ],
});
