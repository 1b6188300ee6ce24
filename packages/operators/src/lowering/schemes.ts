// The scheme of each kind of atom. They are bound in the container, where a lowering finds them by the atom's kind.

import { FluxfoldError } from "@fluxfold/errors";
import type { Atom, AtomKind } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { definePlugin, type Extension, ExtensionPoint, type Plugin } from "@fluxfold/plugin";
import { quotient } from "@fluxfold/symbolic";
import type { Fluxes } from "../discrete/fluxes.js";
import { fromFaceSpeeds } from "../discrete/from-flows.js";
import { centreGradient } from "../discrete/gradients.js";
import { forDifferences } from "../discrete/seams.js";
import { advection } from "../schemes/advection.js";
import type { Context } from "../schemes/context.js";
import { dissipationFluxes } from "../schemes/dissipation.js";
import { divergenceFluxes } from "../schemes/divergence.js";
import { ownFlux } from "../schemes/flows.js";
import { cellGradient } from "../schemes/gradient.js";
import { inflowFluxes } from "../schemes/inflow.js";
import { measured } from "../schemes/measures.js";
import { motionAt } from "../schemes/motion.js";
import { transportFluxes } from "../schemes/transport.js";

/** How one kind of operator is discretised: as a value at the cells, or as the fluxes whose divergence it is. */
export interface OperatorScheme {
  readonly name: AtomKind;
  atCells?(context: Context, atom: Atom): Tensor;
  fluxes?(context: Context, atom: Atom): Fluxes;
}

export const SCHEMES = new ExtensionPoint<OperatorScheme>("scheme", { atCells: "function?", fluxes: "function?" });

type Stencil<Kind extends AtomKind, Result> = (context: Context, atom: Atom<Kind>) => Result;

const ofValues = <Kind extends AtomKind>(name: Kind, atCells: Stencil<Kind, Tensor>): Extension<OperatorScheme> =>
  SCHEMES.define({ name, atCells: atCells as Stencil<AtomKind, Tensor> });

const ofFluxes = <Kind extends AtomKind>(name: Kind, fluxes: Stencil<Kind, Fluxes>): Extension<OperatorScheme> =>
  SCHEMES.define({ name, fluxes: fluxes as Stencil<AtomKind, Fluxes> });

export const builtInSchemes: Plugin = definePlugin({
  name: "fluxfold/schemes",
  provides: [
    ofFluxes("divergence", divergenceFluxes),
    ofFluxes("transport", transportFluxes),
    ofFluxes("dissipation", dissipationFluxes),
    ofFluxes("inflow", inflowFluxes),
    ofValues("advect", advection),
    ofValues("gradient", cellGradient),
    ofValues("fluxGradient", (context, atom) => {
      const [k] = context.atCells(atom.conductivity).components;
      const flux = fromFaceSpeeds(context, (axis) => ownFlux(context, atom, axis));
      // An insulator has no flux to tell its gradient.
      const central = centreGradient(context.geometry, forDifferences(context.stored(atom.operand)).values);
      return tensors.select(
        k,
        tensors.map(flux, (component) => quotient(component, k)),
        central,
      );
    }),
    ofValues("harmonic", (context, { operand }) => context.atCells(operand)),
    ofValues("schemed", (context, { flux }) => context.atCells(flux)),
    ofValues("supplied", (_, atom) => atom.atCells()),
    ofValues("motion", (context, atom) => motionAt(context, atom)),
    ofValues("measure", (context, atom) => tensors.of(measured(context, atom))),
    ofValues("across", () => {
      throw new FluxfoldError("across has a meaning only in the data of a condition on a wall");
    }),
    ofValues("normal", () => {
      throw new FluxfoldError(
        "normal has a meaning only within integral(f, SIDE) or mean(f, SIDE), and under no derivative",
      );
    }),
  ],
});
