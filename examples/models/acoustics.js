import { defineModel, sqrt } from "fluxfold";

// Linear sound: dp/dt + div(stiffness v) = 0 and dv/dt + grad(p)/density = 0.
export default defineModel({
  name: "acoustics",
  parameters: {
    stiffness: { default: 1, constant: true, above: 0 },
    density: { default: 1, constant: true, above: 0 },
  },
  conserved: { p: 0, v: 1 },
  flux: ({ p, v, stiffness, density, metric }) => ({ p: v.times(stiffness), v: metric.times(p.over(density)) }),
  speed: ({ stiffness, density }) => sqrt(stiffness.over(density)),
  momentum: "v",
});
