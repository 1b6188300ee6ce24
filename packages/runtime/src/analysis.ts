import { FluxfoldError } from "@fluxfold/errors";
import { known, type Term, tensorOf } from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import { RECONSTRUCTIONS, type Reconstruction } from "@fluxfold/operators";
import { amplification, STEPPERS, type Stepper } from "@fluxfold/solvers";
import { type Complex, type Scheme, type Stencil, symbolOf } from "@fluxfold/stencils";
import { compile, variable } from "@fluxfold/symbolic";
import type { Runtime } from "./runtime.js";

/** The symbol of -d/dx as `transport` makes it for a flow to the right, at a Courant number. */
function transportSymbol({ name, reach, linear, faces }: Reconstruction): (courant: number, angle: number) => Complex {
  if (!linear) throw new FluxfoldError(`${name} is not linear, so it has no amplification factor`);
  const inputs = Array.from({ length: 2 * reach + 2 }, () => variable("input"));
  const [courant, ...cells] = inputs.map((input): Term<0> => known(tensors.of(input), "a cell"));
  const upper = compile(tensorOf(faces(cells, [courant, courant])[1]).components, inputs);
  return (step, angle) => {
    const [re, im] = [Math.cos, Math.sin].map(
      (part) => upper([step, ...cells.map((_, k) => part(angle * (k - reach)))])[0],
    );
    const fall = -2 * Math.sin(angle / 2) ** 2;
    const turn = -Math.sin(angle);
    return [re * fall - im * turn, re * turn + im * fall];
  };
}

/**
 * A scheme for von Neumann analysis. A stencil of derivative n discretises u_t = -u_x, u_xx, u_xxx, -u_xxxx, …, whichever
 * does not grow; a linear reconstruction discretises u_t = -u_x.
 */
export function schemeOf(
  runtime: Runtime,
  space: Stencil | string | Reconstruction,
  stepper: string | Stepper = "euler",
): Scheme {
  const method = runtime.registry.find(STEPPERS, stepper);
  const isStencil = typeof space === "object" && "weights" in space;
  const sign = isStencil && space.derivative % 4 >= 2 ? 1 : -1;
  const symbol = isStencil
    ? (_: number, angle: number): Complex => symbolOf(space, angle)
    : transportSymbol(runtime.registry.find(RECONSTRUCTIONS, space));
  return (step, angle) => {
    const [re, im] = symbol(step, angle).map((part) => (isStencil ? sign : 1) * step * part);
    return amplification(method, [re, im]);
  };
}
