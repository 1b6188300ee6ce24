// What the gases share.

import { div, grad, outer, type Term, transpose } from "@fluxfold/forms";
import type { Variables } from "../model.js";

/** tau = mu (grad v + grad v' - 2/3 div(v) metric). A grid of fewer dimensions is a slice of three. */
export function viscousStress({ velocity, viscosity, metric }: Variables): Term<2> {
  const gradient = grad(velocity as Term<1>);
  const expansion = metric.times(div(velocity as Term<1>).times(2 / 3)) as Term<2>;
  return gradient
    .plus(transpose(gradient))
    .minus(expansion)
    .times(viscosity as Term<0>);
}

/** m v + p metric - tau. */
export function momentumFlux(state: Variables, pressure: Term): Term {
  const { momentum, velocity, viscosity, metric } = state;
  const inviscid = outer(momentum, velocity).plus(metric.times(pressure));
  return viscosity.isZero ? inviscid : inviscid.minus(viscousStress(state));
}
