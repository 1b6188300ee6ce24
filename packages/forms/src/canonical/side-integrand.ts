// The integrand of a side, sorted so that what is a flux of the scheme is taken as that very flux.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { differentiate, type Expr, ZERO } from "@fluxfold/symbolic";
import { ratioOf } from "./addends.js";
import { type Atom, atomsIn } from "./atoms.js";
import { fluxParts } from "./flux-parts.js";
import type { Forms } from "./forms.js";
import { holdersIn } from "./queries.js";

export interface SideIntegrand {
  /** A divergence in canonical form. Its fluxes through the side are a part of the integral. */
  readonly divergence: Tensor;
  /** The rest, to be taken from the values on the faces. */
  readonly rest: Tensor;
}

/** A flux without derivatives as the `transport` or the `div` by which some field's own equation takes it; or nothing. */
function asInEquation(forms: Forms, flux: Tensor, origin: Atom): Tensor | undefined {
  for (const { operand, velocity, inFrame } of holdersIn(flux).flatMap((holder) => forms.transportsOf(holder))) {
    const ratio = ratioOf(flux, tensors.outer(operand, velocity));
    const definition = {
      kind: "transport",
      rank: 0,
      parts: [{ operand, velocity }],
      upwinding: { by: "flow" },
      inFrame,
    } as const;
    if (ratio) return tensors.scale(forms.reader.atoms.of(definition, origin), ratio);
  }
  const centred = holdersIn(flux).flatMap((holder) => forms.centredFluxesOf(holder));
  return centred.some((own) => own.rank === 1 && ratioOf(flux, own))
    ? forms.reader.divergence(flux, origin)
    : undefined;
}

/** The integrand of a measure, as F . n plus a rest. F holds the diffusions of scalars, and the fluxes that carry a field. */
export function sideIntegrand(forms: Forms, measure: Atom<"measure">): SideIntegrand {
  const { reader } = forms;
  const integrand = reader.inGradients(measure.integrand);
  const normal = atomsIn(integrand).find(({ kind }) => kind === "normal");
  const slopes = normal?.symbols.components.map((n): Expr => differentiate(integrand.components[0], n));
  if (!normal || !slopes || atomsIn(tensors.vector(slopes)).includes(normal))
    return { divergence: tensors.of(ZERO), rest: integrand };
  const { diffusions, values } = fluxParts(tensors.vector(slopes));
  const carried = values.flatMap(({ flux }) => {
    const term = asInEquation(forms, flux, measure);
    return term ? [{ flux, term }] : [];
  });
  const none = tensors.scale(normal.symbols, 0);
  const diffusive = tensors.sum([none, ...diffusions.map(({ flux }) => flux)]);
  const taken = tensors.sum([diffusive, ...carried.map(({ flux }) => flux)]);
  return {
    divergence: forms.value(
      tensors.sum([reader.divergence(diffusive, measure), ...carried.map(({ term }) => term)]),
      "value",
    ),
    rest: tensors.sub(integrand, tensors.dot(taken, normal.symbols)),
  };
}
