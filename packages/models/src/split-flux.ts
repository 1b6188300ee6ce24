// A model's flux as the part that waves carry, and the part with derivatives of its variables, such as a viscous stress.

import {
  type Atom,
  allAtomsIn,
  type Field,
  type Forms,
  isDerivativeAtom,
  known,
  splitBy,
  type Term,
} from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Equations, WrittenEquations } from "./equations.js";

/** A law in canonical form. All but its waves is lowered as a formula is. */
export function withSplitFluxes(forms: Forms, written: WrittenEquations): Equations {
  const { reader } = forms;
  const { conserved, fluxes, sources } = written;
  const stepped = [...sources.keys()];
  const differentiatesState = ({ symbols }: Atom): boolean =>
    allAtomsIn(symbols).some((atom) => isDerivativeAtom(atom) && stepped.some((field) => atom.fields.has(field)));

  const waves: Record<string, Term> = {};
  const rates = new Map<Field, Tensor>();
  for (const [field, source] of sources) {
    let rate = reader.read(source);
    if (conserved.includes(field)) {
      const flux = fluxes[field.name];
      const [viscous, inviscid] = splitBy(reader.operand(flux), differentiatesState);
      waves[field.name] = known(inviscid, flux.label, field.grid);
      rate = tensors.sub(rate, reader.divergence(viscous, { label: `div(${flux.label})` }));
    }
    rates.set(field, forms.rate(rate));
  }
  return { ...written, waves, rates };
}
