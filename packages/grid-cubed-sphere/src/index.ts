import { defineChart } from "@fluxfold/geometry";
import { definePlugin, type Plugin } from "@fluxfold/plugin";

const A = "tan(xi)";
const B = "tan(eta)";

/** The faces of a cube, as seen from outside: four round the equator from +x eastward, then north and south. */
const CUBE = [
  ["1", A, B],
  [`-${A}`, "1", B],
  ["-1", `-${A}`, B],
  [A, "-1", B],
  [`-${B}`, A, "1"],
  [B, A, "-1"],
];

export const cubedSphereCharts: Plugin = definePlugin({
  name: "fluxfold/grid-cubed-sphere",
  provides: [
    defineChart({
      name: "cubed-sphere",
      description: "A whole sphere without poles, as six equiangular panels",
      coordinates: ["xi", "eta"],
      parameters: { radius: 1 },
      panels: CUBE.map((face) => face.map((x) => `${x}*(radius/sqrt(1 + ${A}^2 + ${B}^2))`)),
      ranges: { xi: ["-pi/4", "pi/4"], eta: ["-pi/4", "pi/4"] },
    }),
  ],
});
