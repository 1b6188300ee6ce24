import { defineChart, definePlugin } from "fluxfold";

const parabolic = defineChart({
  name: "parabolic",
  description: "Two families of confocal parabolas",
  coordinates: ["sigma", "tau"],
  parameters: { scale: 1 },
  embedding: ["scale*sigma*tau", "scale*(tau^2 - sigma^2)/2"],
  sample: { sigma: [0.5, 1.5], tau: [-1, 1] },
});

export default definePlugin({ name: "fluxfold-parabolic", provides: [parabolic] });
