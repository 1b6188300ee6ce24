// Which vectors lie on the faces. In a first-order wave system such as p' = -div(v), v' = -grad(p), values at the cells would
// make div(grad(p)) skip a cell, and let a chequerboard stand still.

import { type Diagnostic, warning } from "@fluxfold/errors";
import {
  addendsOf,
  allAtomsIn,
  type Condition,
  type Conditions,
  type Field,
  fieldsIn,
  givesFlow,
  isDerivativeAtom,
  Noise,
  RecordedField,
  readsField,
  splitFactors,
  splitUniform,
  type Term,
  tensorOf,
} from "@fluxfold/forms";
import { TIME, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { holdsFaceVectors } from "@fluxfold/operators";
import { type Expr, leavesOf } from "@fluxfold/symbolic";
import { isDivergence, isVectorOf } from "../constraints/constraint.js";
import type { RunEquation } from "../read-equation.js";

/** A vector u with the rate k grad(p) + forces, where the rate of p holds div(a u). */
export interface WaveVector {
  readonly equation: RunEquation;
  /** p. */
  readonly scalar: Field;
  /** The part of k that varies in space, if it is steady. */
  readonly mobility: Expr;
  /** The same of a. */
  readonly depth: Expr;
}

/** What a side gives of a wave: the flow through it, the scalar on it, or that nothing crosses. */
type Given = "flow" | "value" | "closed";

/** What counts on a side. Nothing crosses a closed one. Otherwise a field's own condition sets the other's default aside. */
export function givenOn(vector: Field, scalar: Field, conditions: Conditions, side: Side): Given | undefined {
  const [ofVector, ofScalar] = [vector, scalar].map((field) => conditions.check(field));
  const [vectorKind, scalarKind] = [ofVector, ofScalar].map((reader) => reader.on(side)?.kind);
  if (scalarKind?.closed) return scalarKind.supplies ? undefined : "closed";
  const hasFlow = vectorKind !== undefined && givesFlow(vectorKind);
  if (scalarKind?.outside !== "value") return hasFlow ? "flow" : undefined;
  return hasFlow && (ofVector.isOwn(side) || !ofScalar.isOwn(side)) ? "flow" : "value";
}

const isZero = (term: Term): boolean => term.fields.size === 0 && tensors.isZero(tensorOf(term));

/** A wave takes one condition on a side. A warning for each value that is typed in for the other field, and is not used. */
export function unusedValues({ equation: { field: u }, scalar }: WaveVector, conditions: Conditions): Diagnostic[] {
  return boundariesIn(conditions).flatMap((side) => {
    const given = givenOn(u, scalar, conditions, side);
    const [ofVector, ofScalar] = [u, scalar].map((field) => conditions.check(field));
    const [flow, level] = [ofVector.on(side), ofScalar.on(side)];
    const unused = (field: Field, { path }: Condition, cause: string): Diagnostic[] => [
      warning("unused-condition", `the value of ${field.name} on ${side.name} is not used, ${cause}`, { path }),
    ];
    if (given === "closed" && flow?.data.value && givesFlow(flow.kind) && !isZero(flow.data.value))
      return unused(
        u,
        flow,
        `since no-flux of ${scalar.name} lets nothing cross; give ${scalar.name} extrapolate there`,
      );
    const isRival = ofScalar.isOwn(side) || !ofVector.isOwn(side);
    if (given === "flow" && level?.kind.outside === "value" && level.kind.data && isRival)
      return unused(scalar, level, `since the flow of ${u.name} is given; give ${u.name} extrapolate there`);
    return [];
  });
}

/** At the cells both values are used, and the wave then converges slowly. A warning for the first side that has both. */
export function doubleValues(
  equation: RunEquation,
  equations: readonly RunEquation[],
  conditions: Conditions,
): Diagnostic[] {
  const wave = waveVectorOf(equation, equations, conditions);
  if (typeof wave === "string") return [];
  const [u, scalar] = [equation.field, wave.scalar];
  const hasBoth = (side: Side): boolean =>
    [u, scalar].every((field) => conditions.check(field).on(side)?.kind.outside === "value");
  const side = boundariesIn(conditions).find(hasBoth);
  if (!side) return [];
  const cause = `${side.name} gives the values of both ${u.name} and ${scalar.name}, and a wave takes only one, so its error falls slowly`;
  const { path } = conditions.own(scalar, side);
  return [warning("unused-condition", `${cause}; give the derivative of ${scalar.name} there`, { path })];
}

const boundariesIn = ({ allSides }: Conditions): Side[] => allSides.filter(({ kind }) => kind === "boundary");

/** The wave system of a vector's rate, or why it has none. */
export function waveVectorOf(
  equation: RunEquation,
  equations: readonly RunEquation[],
  conditions: Conditions,
): WaveVector | string {
  const { field: u, value } = equation;
  if (equation.kind !== "rate" || u.rank !== 1) return "it is no vector with a rate";
  if (!holdsFaceVectors(u.grid)) return "that needs order 2, and symmetric axes at right angles to the others";
  if (allAtomsIn(value).some((atom) => isDerivativeAtom(atom) && atom.fields.has(u)))
    return "its rate carries or diffuses it";

  const sides = boundariesIn(conditions);
  const isKnownOnFaces = (field: Field): boolean =>
    !(field instanceof Noise || field instanceof RecordedField) &&
    equations.every((other) => other.field !== field) &&
    sides.every((side) => conditions.check(field).on(side));
  const isSteady = (factor: Expr): boolean =>
    !leavesOf([factor]).includes(TIME) && [...fieldsIn(tensors.of(factor))].every(isKnownOnFaces);
  const shapeOf = (factor: Expr): Expr => splitFactors(splitUniform(factor)[1], isSteady)[0];
  const gradients = addendsOf(value, (atom) => atom.kind === "gradient").addends;
  const waves = equations.flatMap(({ kind, field: scalar, value: rate }) => {
    const push = gradients.find(({ atom }) => readsField(atom.operand, scalar));
    const [flux] = addendsOf(rate, isDivergence).addends.flatMap(
      ({ atom }) => addendsOf(atom.flux, isVectorOf(u)).addends,
    );
    if (kind !== "rate" || !push || !flux) return [];
    return [{ equation, scalar, mobility: shapeOf(push.factor), depth: shapeOf(flux.factor) }];
  });
  for (const side of waves.length > 0 ? sides : []) {
    const [given, ...others] = waves.map(({ scalar }) => givenOn(u, scalar, conditions, side));
    if (!given) return `${side.name} gives neither its normal part nor the value of ${waves[0].scalar.name}`;
    if (others.some((other) => other !== given)) return `its scalars have unlike conditions on ${side.name}`;
  }
  return waves[0] ?? "its rate holds no gradient of a scalar whose own rate holds its divergence";
}
