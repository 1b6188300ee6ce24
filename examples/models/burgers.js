import { abs, defineModel, dot } from "fluxfold";

// du/dt + div(direction u^2/2) = 0. With only a flux and a speed, it runs with the Rusanov flux.
export default defineModel({
  name: "burgers",
  parameters: { direction: { rank: 1 } },
  conserved: { u: 0 },
  flux: ({ u, direction }) => ({ u: direction.times(u.power(2).over(2)) }),
  speed: ({ u, direction }, normal) => abs(u.times(dot(direction, normal))),
});
