import { defineChart } from "@fluxfold/geometry";
import { definePlugin, type Plugin } from "@fluxfold/plugin";

const ranges = { theta: [0, "pi"], phi: [0, "2*pi"] } as const;
const embedding = (r: string): string[] => [`${r}*sin(theta)*cos(phi)`, `${r}*sin(theta)*sin(phi)`, `${r}*cos(theta)`];

export const sphericalCharts: Plugin = definePlugin({
  name: "fluxfold/grid-spherical",
  provides: [
    defineChart({
      name: "spherical",
      description: "A ball or a shell; theta is measured from the +z axis",
      coordinates: ["r", "theta", "phi"],
      embedding: embedding("r"),
      ranges,
    }),
    defineChart({
      name: "sphere",
      description: "The surface of a sphere, by colatitude and longitude",
      coordinates: ["theta", "phi"],
      parameters: { radius: 1 },
      embedding: embedding("radius"),
      ranges,
    }),
  ],
});
