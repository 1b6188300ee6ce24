// The differential operators. A derivative adds its index last, and a divergence contracts the last index.

import { type Diagnostic, FluxfoldError, warning } from "@fluxfold/errors";
import { covariantGradient, type Tensor, tensors } from "@fluxfold/geometry";
import { accessesIn } from "@fluxfold/kernels";
import { findJump, type Grid } from "@fluxfold/mesh";
import { antisymmetricPart, handedness, needRank, volumeForm } from "./algebra.js";
import { strainOfSpace } from "./motion.js";
import {
  type Among,
  described,
  isDerivative,
  known,
  type Lowered,
  type Raised,
  type Rank,
  Term,
  tensorOf,
  wrongRank,
} from "./term.js";

/** The covariant derivative. That of a formula is exact. */
export function grad<R extends Rank>(f: Term<R>): Term<Raised<R>> {
  needRank("grad", f, 0);
  const term = new Term((f.rank + 1) as Raised<R>, { kind: "grad" }, [f], `grad(${f.label})`);
  return f.fields.size === 0 ? analytic(term) : term;
}

/** The divergence. Its argument is evaluated on the faces, and each flux serves both cells. */
export function div<R extends Rank>(f: Term<R> & Among<R, 1 | 2 | 3 | 4>): Term<Lowered<R>>;
export function div<R extends Rank>(f: Term<Raised<R>>): Term<R>;
export function div<R extends 1 | 2 | 3 | 4>(f: Term<R>): Term<Lowered<R>>;
export function div(f: Term): Term {
  needRank("div", f, 1);
  return new Term((f.rank - 1) as Rank, { kind: "div" }, [f], `div(${f.label})`);
}

/** `div(grad(f))`. */
export function laplace<R extends Rank>(f: Term<R>): Term<R> {
  return div(grad(f) as Term).with({ label: `laplace(${f.label})` }) as Term<R>;
}

/**
 * In three dimensions, the curl of a vector. In two, `curl<0>(v)` is the scalar vorticity, and the curl of a scalar is
 * the flow that has it as its stream function.
 */
export function curl<Result extends 0 | 1 = 1>(f: Term): Term<Result> {
  const grid = needRank("curl", f, 0);
  const n = grid.chart.dimension;
  if (n < 2 || f.rank > 1 || (f.rank === 0 && n === 3)) {
    throw wrongRank(`curl needs a vector in two or three dimensions, or a scalar in two, not ${described(f)} in ${n}`);
  }
  // Without an orientation this throws, so the refusal comes where the curl is written.
  handedness(grid, "curl");
  const term = new Term((n - 1 - f.rank) as Result, { kind: "curl" }, [f], `curl(${f.label})`);
  return f.fields.size === 0 ? analytic(term) : term;
}

/** @internal The curl of a scalar or a vector, from its gradient. */
export function curlFromGradient(grid: Grid, gradient: Tensor): Tensor {
  const sign = tensorOf(handedness(grid, "curl"));
  return gradient.rank === 1
    ? tensors.dot(volumeForm(grid, sign), gradient)
    : antisymmetricPart(tensors.transpose(gradient), sign);
}

/** @internal The tensor whose divergence is curl(f): f e for a scalar, and e . f for a vector. */
export function dual(grid: Grid, f: Tensor): Tensor {
  const form = volumeForm(grid, tensorOf(handedness(grid, "curl")));
  return f.rank === 0 ? tensors.outer(f, form) : tensors.dot(form, f);
}

/** @internal */
export function needVelocity(name: string, v: Term): void {
  if (v.rank !== 1) throw wrongRank(`${name} needs a vector as its velocity, not ${described(v)}`);
}

function carried<R extends Rank>(kind: "transport" | "advect", f: Term<R>, v: Term): Term<R> {
  needVelocity(kind, v);
  return new Term(f.rank, { kind }, [f, v], `${kind}(${f.label}, ${v.label})`);
}

/** `div(outer(f, v))`, upwinded with the scheme's reconstruction. */
export function transport<R extends Rank, S extends Rank>(f: Term<R>, v: Term<S> & Among<S, 1>): Term<R> {
  return carried("transport", f, v);
}

/** `dot(grad(f), v)`, upwinded with the scheme's reconstruction. */
export function advect<R extends Rank, S extends Rank>(f: Term<R>, v: Term<S> & Among<S, 1>): Term<R> {
  return carried("advect", f, v);
}

/** On a face, the harmonic mean of the two cells' values: the conductivity of two layers in series. */
export function harmonic<R extends Rank>(k: Term<R> & Among<R, 0>): Term<0> {
  if (k.rank !== 0) throw wrongRank(`harmonic takes a scalar, not ${described(k)}`);
  return new Term(0, { kind: "harmonic" }, [k], `harmonic(${k.label})`);
}

/** An operation in terms of its arguments' components and a way to differentiate them. */
function applyExactly(term: Term, args: Tensor[], gradient: (tensor: Tensor) => Tensor): Tensor {
  const { operation } = term;
  const [f, v] = args;
  if (operation.kind === "algebra") return operation.apply(...args);
  if (operation.kind === "grad") return gradient(f);
  if (operation.kind === "curl") return curlFromGradient(needRank("curl", term, 0), gradient(f));
  if (operation.kind === "div") return tensors.trace(gradient(f));
  if (operation.kind === "transport") {
    const dilation = tensors.trace(strainOfSpace(needRank("transport", term, 0)));
    return tensors.add(tensors.trace(gradient(tensors.outer(f, v))), tensors.outer(dilation, f));
  }
  return operation.kind === "advect" ? tensors.dot(gradient(f), v) : f;
}

/** An exact derivative of a formula lacks the spike that belongs to a jump in it. */
function jumpsUnder({ operation, args, grid, label }: Term, operand: Tensor): Diagnostic[] {
  const place = isDerivative(operation) && grid && findJump(grid, operand, operation.kind === "div");
  if (!place) return [];
  const cause = `${args[0].label} has a jump at ${grid.chart.describePoint(place)}, which ${label} leaves out`;
  return [warning("jump-under-derivative", `${cause}; smooth it over a few cells, as with tanh, or make it a field`)];
}

const exactly = new WeakMap<Term, Term>();

/** A term without fields as one formula, with its operators applied exactly. A term with fields stays as it is. */
export function analytic<R extends Rank>(term: Term<R>): Term<R> {
  if (term.operation.kind === "known" || !term.isFormula) return term;
  if (!exactly.has(term)) {
    const formulas = term.args.map(analytic);
    const args = formulas.map(tensorOf);
    if (term.operation.kind !== "algebra" && accessesIn(args.flatMap(({ components }) => components)).length > 0)
      throw new FluxfoldError(`${term.label} cannot be taken here: only the values at one point are at hand`);
    const warnings = [...formulas.flatMap((formula) => formula.warnings), ...jumpsUnder(term, args[0])];
    const tensor = applyExactly(term, args, (f) => covariantGradient(needRank("grad", term, 0).chart.forms, f));
    exactly.set(term, known(tensor, term.label, term.grid, warnings, term.demands).with({ path: term.path }));
  }
  return exactly.get(term) as Term<R>;
}
