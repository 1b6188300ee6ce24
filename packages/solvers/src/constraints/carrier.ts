// The flows by which an incompressible velocity carries other fields, and feels a Coriolis force. Interpolated to the faces, u keeps a small
// divergence, which would push a uniform dye out of its bounds. The gradient of one more potential takes that off.

import { type Atom, addendsOf, Field, type Implied, laplace, ratioOf, readsField, splitUniform } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { CellData } from "@fluxfold/mesh";
import { alongSymmetries, flowOf, fromFlows, type Lowering, orderOf, splitRate } from "@fluxfold/operators";
import { div, type Expr, mul, select, sub, sum, ZERO } from "@fluxfold/symbolic";
import type { RunEquation } from "../read-equation.js";
import { type Constraint, isDivergence, isWall, sealed } from "./constraint.js";
import type { Rewritten } from "./rewritten.js";

export interface Carrier extends Rewritten {
  /** The field whose gradient corrects the flows. Its equation is needed only if something reads it. */
  readonly potential: Field;
  /** A value in which the velocity carries with those flows. */
  carrying(value: Tensor): Tensor;
  /** The velocity as it is rebuilt from them. */
  readonly rebuilt: Tensor;
}

/** Nothing, if the constraint's flux is no scalar K times the velocity. */
export function carrierOf(constraint: Constraint, loweringOf: () => Lowering): Carrier | undefined {
  const { reader, equation } = constraint;
  const { atoms, grid } = reader;
  const u = constraint.momentum.field;
  const velocity = reader.read(u);
  const isVelocity = (atom: Atom): atom is Atom<"held"> => atom.kind === "held" && atom.holder === u;
  const { addends, rest: sources } = addendsOf(equation.value, isDivergence);
  // Uniform factors go into the flux, so that several divergences become one.
  const [, outer] = splitUniform(addends[0].factor);
  const factors = addends.map(({ factor }) => ratioOf(tensors.of(factor), tensors.of(outer)));
  const whole = tensors.sum(addends.map(({ atom }, n) => tensors.scale(atom.flux, factors[n] ?? 0)));
  const {
    addends: [flux],
    rest: background,
  } = addendsOf(whole, isVelocity);
  if (
    orderOf(grid).filtersFluxes ||
    !flux ||
    factors.includes(undefined) ||
    [sources, background].some((value) => readsField(value, u))
  )
    return undefined;

  // The constraint's own fluxes and those of the potential add up to its sources exactly, in every cell.
  const potential = new Field<0>(new CellData(grid, 0), `the correction of ${u.name}`, { path: [], names: new Map() });
  const [scale, density] = splitUniform(flux.factor);
  const flow = (axis: number): Expr => {
    const lowering = loweringOf();
    const { forms } = lowering;
    const values = [
      tensors.scale(forms.value(reader.divergence(whole, addends[0].atom), "equation"), div(1, scale)),
      forms.equation(potential),
    ];
    const fluxes = values.map((value) => splitRate(lowering, value).fluxes?.faces.get(axis)?.components[0] ?? ZERO);
    const [weight] = lowering.atFaces(tensors.of(density), axis).components;
    const others = flowOf(lowering, forms.onFaces(tensors.scale(background, div(1, scale)), "equation"), axis);
    return select(weight, div(sub(sum(fluxes), others), weight), 0);
  };
  const carrier = atoms.supplied(1, u, {
    reads: [velocity, reader.read(potential)],
    atCells: () => loweringOf().atCells(u),
    flow,
  });

  const withCarrier = atoms.rewriting((atom) => {
    if (atom.kind !== "transport") return undefined;
    const parts = atom.parts.map((part) => {
      const { addends, rest } = addendsOf(part.velocity, isVelocity);
      return addends.length > 0
        ? { ...part, velocity: tensors.add(rest, tensors.scale(carrier, addends[0].factor)) }
        : part;
    });
    return atoms.changed(atom, { parts });
  });
  const rebuilt = atoms.supplied(1, u, {
    reads: [carrier],
    atCells: () => tensors.add(fromFlows(loweringOf(), flow), alongSymmetries(grid, loweringOf().atCells(u))),
  });
  const defect = sealed(constraint, tensors.scale(equation.value, div(1, mul(outer, scale))));
  const value = tensors.add(reader.read(laplace(potential)), defect);
  const correction: RunEquation = { kind: "solve", field: potential, value, isAuxiliary: true };
  const implied: Implied = (conditions, side) => ({
    instead: isWall(constraint, conditions, side) ? "no-flux" : { value: 0 },
  });
  return {
    equations: [correction],
    implied: new Map([[potential, implied]]),
    potential,
    carrying: withCarrier,
    rebuilt,
  };
}
