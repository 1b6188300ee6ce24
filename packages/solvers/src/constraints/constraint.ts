// An equation that does not hold its own field is a constraint on a velocity u, and that field p is its multiplier.

import { FluxfoldError } from "@fluxfold/errors";
import {
  type Atom,
  addendsOf,
  type Conditions,
  derived,
  Field,
  fluxParts,
  givesFlow,
  type Implied,
  isDiffusive,
  originOf,
  type Reader,
  ratioOf,
  readsField,
  replacingAtoms,
  splitLinear,
  type Term,
  zeroLike,
} from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { CellData, type Grid, type Side } from "@fluxfold/mesh";
import type { RunEquation } from "../read-equation.js";

export interface Constraint {
  readonly reader: Reader;
  /** C(u) = 0. */
  readonly equation: RunEquation;
  /** The rate or the equation of u, with the multiplier's part written as a gradient. */
  readonly momentum: RunEquation;
  /** That part, G(p) = k grad p. */
  readonly gradient: Tensor;
  /** What C makes of a change of the velocity: div(K change). */
  of(change: Tensor): Tensor;
}

export const isDivergence = (atom: Atom): atom is Atom<"divergence"> => atom.kind === "divergence";

export const isVectorOf =
  (u: Term) =>
  (atom: Atom): atom is Atom<"held"> =>
    atom.kind === "held" && atom.holder === u;

/** Writes div(c p metric), with a uniform c, as c grad p. */
function asGradient(reader: Reader, force: Tensor, p: Tensor): Tensor {
  const isotropic = tensors.outer(p, tensors.identity(reader.grid.chart.dimension));
  return replacingAtoms((atom) => {
    const c = isDivergence(atom) && ratioOf(atom.flux, isotropic);
    return c ? tensors.scale(reader.gradient(p, atom), c) : undefined;
  })(force);
}

export function readConstraint(reader: Reader, equation: RunEquation, equations: readonly RunEquation[]): Constraint {
  const { field: p, value } = equation;
  const refuse = (reason: string): never => {
    const rule = `the equation for ${p.name} does not hold ${p.name}, so it must be a constraint such as div(u) = 0`;
    throw new FluxfoldError(`${rule}, but ${reason}`, { path: equation.path });
  };
  const driven = equations.filter((other) => readsField(other.value, p) && readsField(value, other.field));
  const [momentum] = driven;
  if (driven.length !== 1 || p.rank !== 0 || momentum.field.rank !== 1)
    return refuse(`it is not about one vector whose own equation holds the scalar ${p.name}`);
  const u = momentum.field;
  const inVelocity = splitLinear(reader.atoms, value, { unknowns: [u], carriesLinearly: true });
  const forces = splitLinear(reader.atoms, momentum.value, { unknowns: [p], carriesLinearly: true });
  const nonlinear = inVelocity.nonlinear ?? forces.nonlinear;
  if (nonlinear) return refuse(`${nonlinear.label} is not linear`);

  const gradient = asGradient(reader, forces.linear, reader.read(p));
  const of = (change: Tensor): Tensor => reader.atoms.substituting(u, change)(inVelocity.linear);
  const { addends } = addendsOf(of(gradient), isDivergence);
  if (addends.length === 0 || !addends.every(({ atom }) => isDiffusive(fluxParts(atom.flux))))
    return refuse(
      `it is not a divergence of ${u.name}, or the equation of ${u.name} holds more of ${p.name} than its gradient`,
    );
  return { reader, equation, momentum: { ...momentum, value: tensors.add(forces.rest, gradient) }, gradient, of };
}

/** Whether the flow through a side is given. If not, the multiplier is. */
export function isWall({ momentum, equation }: Constraint, conditions: Conditions, side: Side): boolean {
  const { kind, path } = conditions.own(momentum.field, side);
  if (kind.closed) {
    const cure = "write wall, free-slip or a value for a wall, and outflow for an opening";
    throw new FluxfoldError(`${kind.name} does not say whether ${momentum.field.name} crosses ${side.name}; ${cure}`, {
      path,
    });
  }
  const isGiven = givesFlow(kind);
  const own = conditions.check(equation.field).written(side);
  if (isGiven === (own?.kind.outside === "value") && own) {
    const rule = isGiven
      ? `the flow through ${side.name} is given, so ${equation.field.name} follows from it and takes no value there`
      : `${side.name} is open, so ${equation.field.name} needs a value there`;
    throw new FluxfoldError(rule, { path: own.path });
  }
  return isGiven;
}

/** The multiplier's conditions: `atWalls` there, and at an opening its own value, or else zero. */
export function impliedBy(constraint: Constraint, atWalls: string): Implied {
  return (conditions, side) =>
    isWall(constraint, conditions, side) ? { instead: atWalls } : { otherwise: { value: 0 } };
}

/** A field that holds data for a solve. Its values go on smoothly beyond the sides. */
export function dataField(grid: Grid, rank: number, name: string): Field {
  return new Field(new CellData(grid, rank), name, { own: "extrapolate", path: [], names: new Map() });
}

/** A value that stands by itself: it joins no other flux, and goes on smoothly beyond the sides. */
export function sealed({ reader }: Constraint, definition: Tensor): Tensor {
  const { rank } = definition;
  const origin = originOf(definition);
  const boundaries = { own: "extrapolate", path: [], names: new Map() };
  const holder = derived(zeroLike({ rank, grid: reader.grid }), origin.label, boundaries, undefined, true);
  return reader.atoms.of({ kind: "held", rank, holder, definition }, origin);
}
