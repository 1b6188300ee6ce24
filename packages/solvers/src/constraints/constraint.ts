// An equation that does not hold its own field is a constraint on a velocity u, and that field p is its multiplier.

import { FluxfoldError } from "@fluxfold/errors";
import { tensors } from "@fluxfold/geometry";
import { CellData, type Grid, type Side } from "@fluxfold/mesh";
import {
  type Conditions,
  Field,
  fluxParts,
  grad,
  type Implied,
  known,
  nameOf,
  outerFluxes,
  replaced,
  type Scheme,
  splitLinear,
  type Term,
  tensorOf,
  termsOf,
  upwind,
  withArgs,
  withoutNames,
} from "@fluxfold/operators";
import { isConstant, ONE } from "@fluxfold/symbolic";
import type { Equation } from "../problem.js";

export interface Constraint {
  /** C(u) = 0. */
  readonly equation: Equation;
  /** The rate or the equation of u, with the multiplier's part written as a gradient. */
  readonly momentum: Equation;
  /** That part, G(p) = k grad p. */
  readonly gradient: Term;
  /** What C makes of a change of the velocity: div(K change). */
  of(change: Term): Term;
}

const LINEAR: Scheme = { reconstruction: upwind, form: "flux" };

/** Writes div(c p metric), with a uniform c, as c grad p. */
function asGradient(term: Term, p: Field): Term {
  if (nameOf(term) !== "div")
    return term.operation.kind === "algebra"
      ? withArgs(
          term,
          term.args.map((arg) => asGradient(arg, p)),
        )
      : term;
  const unit = replaced(term.args[0], new Map([[p, known(tensors.of(ONE), "1", p.grid)]]));
  if (unit.operation.kind !== "known" || unit.rank !== 2) return term;
  const [c] = tensorOf(unit).components;
  const isotropic = tensors.scale(tensors.identity(p.grid.chart.dimension), c);
  return isConstant(c) && tensors.isZero(tensors.sub(tensorOf(unit), isotropic)) ? grad(p).times(c.value) : term;
}

export function readConstraint(equation: Equation, equations: readonly Equation[]): Constraint {
  const p = equation.field;
  const term = withoutNames(equation.term);
  const refuse = (reason: string): never => {
    const rule = `the equation for ${p.name} does not hold ${p.name}, so it must be a constraint such as div(u) = 0`;
    throw new FluxfoldError(`${rule}, but ${reason}`, { path: equation.path });
  };
  const driven = equations.filter((other) => other.term.fields.has(p) && term.fields.has(other.field));
  const [momentum] = driven;
  if (driven.length !== 1 || p.rank !== 0 || momentum.field.rank !== 1)
    return refuse(`it is not about one vector whose own equation holds the scalar ${p.name}`);
  const u = momentum.field;
  const { linear, nonlinear } = splitLinear(term, [u], LINEAR);
  const forces = splitLinear(withoutNames(momentum.term), [p], LINEAR);
  if (nonlinear || !linear || forces.nonlinear || !forces.linear)
    return refuse(`${(nonlinear ?? forces.nonlinear)?.label} is not linear`);
  const gradient = asGradient(forces.linear, p);
  const of = (change: Term): Term => replaced(linear, new Map([[u, change]]));
  const isLaplacian = ({ term: flux }: { term: Term }): boolean => {
    const parts = nameOf(flux) === "div" ? fluxParts(flux.args[0]) : undefined;
    return parts !== undefined && termsOf(parts).length === parts.diffusions.length;
  };
  const fluxes = outerFluxes(of(gradient));
  if (fluxes.length === 0 || !fluxes.every(isLaplacian))
    return refuse(
      `it is not a divergence of ${u.name}, or the equation of ${u.name} holds more of ${p.name} than its gradient`,
    );
  const whole = forces.rest ? forces.rest.plus(gradient) : gradient;
  return { equation, momentum: { ...momentum, term: whole.with({ path: momentum.term.path }) }, gradient, of };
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
  const isGiven =
    ["value", "mirror"].includes(kind.outside ?? "") || /^(normal-value|\{normal: (value|exact))/.test(kind.name);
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
