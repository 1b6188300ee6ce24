// Where space stretches, each `transport` thins its field and each `lie` stretches it. A rate mostly means that to happen once.

import { type Diagnostic, hint, warning } from "@fluxfold/errors";
import { allAtomsIn, motionOf, type Reader, ratioOf, stretchingTermsIn, type Term } from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import type { Motion } from "@fluxfold/mesh";
import type { Lowering } from "@fluxfold/operators";
import { differentiate, isConstant } from "@fluxfold/symbolic";
import type { Problem } from "../problem.js";

/** How many times over a rate thins its own field, if that is a number. */
function timesThinned(reader: Reader, field: Term, rate: Term): number | undefined {
  const [dilation] = motionOf(reader.atoms, "dilation").components;
  const factor = tensors.map(reader.read(rate), (component) => differentiate(component, dilation));
  const ratio = ratioOf(factor, reader.read(field));
  return ratio && isConstant(ratio) ? -ratio.value : undefined;
}

function faultOf(reader: Reader, field: Term, rate: Term, thins: boolean): string | undefined {
  const { label } = field;
  const { lies, transports, hasDivergenceOfMotion } = stretchingTermsIn(rate, field);
  const cure = "write one such term, with the sum of the velocities and with any factor inside";
  if (lies > 1) return `each Lie derivative stretches ${label} with it again; ${cure}`;
  if (!thins) return undefined;
  const times = timesThinned(reader, field, rate);
  if (transports > 0 && (times ?? transports) !== 1)
    return `each transport thins ${label} again, times its factor; ${cure}`;
  if (hasDivergenceOfMotion)
    return `the divergence of motion does not hold that stretching; write -transport(${label}, motion) to thin ${label}`;
  return undefined;
}

const dilates = (motion: Motion): boolean =>
  !motion.vanishes(tensors.trace(motion.strain).components[0], tensors.norm(motion.gradient));

const ratesOf = ({ equations = [] }: Problem): typeof equations => equations.filter(({ kind }) => kind === "rate");

/** A warning for each rate that counts the stretching more than once, or that looks for it in the divergence of `motion`. */
export function stretchingWarnings({ grid: { motion }, forms }: Lowering, problem: Problem): Diagnostic[] {
  if (!motion?.stretches) return [];
  const thins = dilates(motion);
  return ratesOf(problem).flatMap(({ field, term }) => {
    const fault = faultOf(forms.reader, field, term, thins);
    return fault ? [warning("miscounted-stretching", `space stretches, and ${fault}`, { path: term.path })] : [];
  });
}

/** A hint for each field that has fluxes and no `transport`, since its total then grows with the space. */
export function thinningHints({ grid: { motion }, forms }: Lowering, problem: Problem): Diagnostic[] {
  if (!motion || !dilates(motion)) return [];
  const isUnthinned = (rate: Term): boolean => {
    const kinds = allAtomsIn(forms.reader.read(rate)).map(({ kind }) => kind);
    return kinds.includes("divergence") && !kinds.includes("transport");
  };
  return ratesOf(problem)
    .filter(({ term }) => isUnthinned(term))
    .map(({ field: { name } }) =>
      hint(
        "nothing-thins",
        `space stretches, and nothing thins ${name}, as suits a temperature; if it is an amount for each unit of space, add -transport(${name}, motion) to its rate`,
      ),
    );
}
