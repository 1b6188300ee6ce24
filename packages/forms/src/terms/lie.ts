// Lie derivatives: the rate at which a tensor changes for one who moves, turns and is stretched with a flow.

import { type Tensor, tensors, turn } from "@fluxfold/geometry";
import { needRank } from "./algebra.js";
import { analytic, needVelocity } from "./calculus.js";
import { strainOfSpace } from "./motion.js";
import { type Among, algebra, type Rank, Term } from "./term.js";

/** A rank-2 tensor acts on each index of `f` in turn: L f for a vector, L f + f L^T for a matrix. */
function onEachIndex(f: Tensor, generator: Tensor): Tensor {
  const rows = Array.from({ length: tensors.dimensionOf(generator) }, (_, i) => tensors.part(generator, i).components);
  return turn(f, rows);
}

/**
 * advect(f, v) - L f with L = grad v for upper indices, and L = -(grad v)^T for lower ones. The frame's turning cancels
 * between the two terms. Both take it exactly, or their truncation errors would add to the stretching.
 * Where space itself is strained, that adds to grad v.
 */
function dragged<R extends Rank>(
  name: string,
  f: Term<R>,
  v: Term,
  generatorOf: (gradient: Tensor) => Tensor,
): Term<R> {
  needVelocity(name, v);
  const label = `${name}(${f.label}, ${v.label})`;
  if (f.rank === 0) return new Term(f.rank, { kind: "advect" }, [f, v], label);
  const carried = new Term(f.rank, { kind: "advect", inFrame: true }, [f, v], label);
  const gradient = analytic(new Term(2, { kind: "grad", inFrame: true }, [v], `grad(${v.label})`));
  const strain = strainOfSpace(needRank(name, f, 0));
  const apply = (value: Tensor, slopes: Tensor): Tensor => onEachIndex(value, generatorOf(tensors.add(slopes, strain)));
  const stretched = algebra<R>("stretch", f.rank, [f, gradient], apply);
  return carried.minus(stretched.with({ label })).with({ label });
}

/**
 * The Lie derivative along `v` with all indices up, upwinded. It drags line elements, magnetic fields and conformation
 * tensors: for rank 2 it is `advect(C, v) - grad(v).C - C.grad(v)^T`.
 */
export function lie<R extends Rank, S extends Rank>(f: Term<R>, v: Term<S> & Among<S, 1>): Term<R> {
  return dragged("lie", f, v, (gradient) => gradient);
}

/**
 * The Lie derivative along `v` with all indices down, upwinded. It drags gradients and metrics: for rank 2 it is
 * `advect(G, v) + grad(v)^T.G + G.grad(v)`. In formulas it is `lie_covariant`.
 */
export function lieCovariant<R extends Rank, S extends Rank>(f: Term<R>, v: Term<S> & Among<S, 1>): Term<R> {
  return dragged("lie_covariant", f, v, (gradient) => tensors.scale(tensors.transpose(gradient), -1));
}
