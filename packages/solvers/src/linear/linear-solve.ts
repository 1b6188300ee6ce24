// Solves J x = r. It begins with the fastest method that may serve, and moves on to sturdier ones for good if that stalls.

import {
  type Addend,
  addendsOf,
  allAtomsIn,
  fluxParts,
  isCarried,
  isFlux,
  isUniform,
  readsField,
} from "@fluxfold/forms";
import { orderOf } from "@fluxfold/operators";
import { AssembledPreconditioner } from "./assembled/preconditioner.js";
import { algebraicSolver, bandedSolver, directSolver, multigridSolver } from "./built-in.js";
import type { Jacobian } from "./jacobian.js";
import { conjugateGradients, gmres, type KrylovSystem } from "./krylov.js";
import type { LinearSolver } from "./method.js";
import { GridPreconditioner } from "./multigrid/preconditioner.js";
import type { Preconditioner } from "./preconditioner.js";
import type { Vector } from "./vectors.js";

/** Below this many unknowns, compiling the levels of multigrid costs more than it saves. */
const FEWEST_FOR_KERNELS = 2000;
const MOST_ITERATIONS = 1500;
/** While there is another method to try, a run of GMRES must gain this factor. The last method must gain the second. */
const GOOD_RUN = 0.02;
const ANY_RUN = 0.8;
/** An old preconditioner may need so many iterations more than it did at first. */
const STALE_ITERATIONS = 15;
const SYMMETRIC_CYCLES: readonly LinearSolver[] = [multigridSolver, algebraicSolver];

function ladderOf({ discretisation, size }: Jacobian): LinearSolver[] {
  const { grid, method } = discretisation;
  if (method) return [method];
  if (grid.resolved.length === 1) return [bandedSolver];
  return [...(size >= FEWEST_FOR_KERNELS ? [multigridSolver] : []), algebraicSolver, directSolver, bandedSolver];
}

/** The iterations of algebraic multigrid that cost as much as a sparse elimination, which in a plane grows as size^1.5. */
function worthElimination({ discretisation, size }: Jacobian): number {
  return discretisation.grid.resolved.length === 2 ? 20 + 0.2 * Math.sqrt(size) : Number.POSITIVE_INFINITY;
}

/** Whether the equations look self-adjoint, so that conjugate gradients are worth a try. */
function looksSymmetric({ unknowns, discretisation, isLinear }: Jacobian): boolean {
  const [{ form, field }, ...others] = unknowns;
  const isDiffusion = ({ factor, atom }: Addend): boolean =>
    isUniform(factor) &&
    atom.kind === "divergence" &&
    fluxParts(atom.flux).values.every(({ flux }) => !readsField(flux, field));
  const fluxes = addendsOf(form, isFlux).addends.filter(({ atom }) => atom.fields.has(field));
  const carries = allAtomsIn(form).some((atom) => isCarried(atom) && atom.fields.has(field));
  return (
    others.length === 0 && isLinear && orderOf(discretisation.grid).keepsEnergy && fluxes.every(isDiffusion) && !carries
  );
}

export class LinearSolve {
  private readonly ladder: LinearSolver[];
  private readonly preconditioners: Preconditioner[] = [];
  private readonly system: KrylovSystem;
  private rung = 0;
  private key?: number;
  /** Whether the preconditioner is that of an earlier matrix, and the iterations of its first solve. */
  private isStale = false;
  private freshIterations = 0;
  private usesConjugateGradients: boolean;
  private hasHastened = false;
  /** The method whose preconditioner has followed the Jacobian. */
  private prepared?: number;

  constructor(private readonly jacobian: Jacobian) {
    this.ladder = ladderOf(jacobian);
    this.usesConjugateGradients = looksSymmetric(jacobian);
    jacobian.discretisation.linearSolves.push(this);
    this.system = {
      space: jacobian.space,
      multiply(x, out) {
        jacobian.product(x, out);
        jacobian.project(out);
      },
      precondition: (residual, out) => this.estimate(residual, out),
    };
  }

  /** What it has learnt of the methods, as a checkpoint holds it. */
  get choices(): number[] {
    return [this.rung, this.freshIterations, Number(this.usesConjugateGradients), Number(this.hasHastened)];
  }

  set choices([rung, freshIterations, usesConjugateGradients, hasHastened]: readonly number[]) {
    this.rung = Math.min(rung, this.ladder.length - 1);
    this.freshIterations = freshIterations;
    this.usesConjugateGradients = Boolean(usesConjugateGradients);
    this.hasHastened = Boolean(hasHastened);
  }

  /** Moves to the first method from `rung` on that can serve. */
  private climb(rung: number, last = this.ladder.length - 1): boolean {
    const { jacobian, ladder, preconditioners } = this;
    for (let n = rung; n <= last; n++) {
      preconditioners[n] ??=
        ladder[n] === multigridSolver
          ? new GridPreconditioner(jacobian)
          : new AssembledPreconditioner(jacobian, ladder[n]);
      if (!preconditioners[n].update(this.key)) continue;
      this.rung = n;
      this.prepared = n;
      return true;
    }
    return false;
  }

  /** Follows the Jacobian to its present values, and says whether any method can serve. An equal `key` means equal values. */
  update(key?: number): boolean {
    this.key = key;
    this.isStale = false;
    // Elimination in a band is the slowest, and serves only while the sparse one finds no pivot.
    const direct = this.ladder.indexOf(directSolver);
    return this.climb(direct >= 0 ? Math.min(this.rung, direct) : this.rung) || this.climb(0);
  }

  /** What else a failed `update` may mean, as the end of a message. */
  get excuse(): string {
    const [first] = this.ladder;
    const isLarge = this.jacobian.discretisation.grid.resolved.length > 1 && this.jacobian.size > FEWEST_FOR_KERNELS;
    return isLarge && (first === directSolver || first === bandedSolver)
      ? `; or else it is too large for the method ${first.name}, so leave that out`
      : "";
  }

  /** Prepares a method that a checkpoint has chosen. */
  private catchUp(): void {
    if (this.prepared !== this.rung) this.update(this.key);
  }

  /** Goes on with the last preconditioner, though the Jacobian has changed a little. It is renewed once it is slow. */
  keep(): void {
    this.isStale = true;
  }

  /** About the solution for a residual, at a small fraction of a solve's cost. */
  estimate(residual: Vector, out: Vector): void {
    this.catchUp();
    this.preconditioners[this.rung].apply(residual, out);
    this.jacobian.project(out);
  }

  /** Goes over to elimination if algebraic multigrid has been slower than that would be. It is tried only once. */
  private hasten(): void {
    const { ladder, rung, freshIterations } = this;
    if (this.hasHastened || ladder[rung + 1] !== directSolver || freshIterations <= worthElimination(this.jacobian))
      return;
    this.hasHastened = true;
    this.climb(rung + 1, rung + 1);
  }

  private note(iterations: number, usesConjugateGradients: boolean): void {
    const { statistics } = this.jacobian.discretisation;
    const method = this.ladder[this.rung];
    const isDirect = method === bandedSolver || method === directSolver;
    const name = method === algebraicSolver ? "algebraic multigrid" : method.name;
    statistics.iterations = Math.max(statistics.iterations, isDirect ? 0 : iterations);
    statistics.method = isDirect
      ? `${method === bandedSolver ? "banded" : "sparse"} elimination`
      : `${usesConjugateGradients ? "conjugate gradients" : "GMRES"} with ${name}`;
  }

  /**
   * Sets x so that the residual, which has the norm `size` and is overwritten, falls by the factor `gain`. Returns the factor
   * that it has reached. Rounding may stop it short, so the caller must look at the true residual.
   */
  solve(residual: Vector, size: number, x: Vector, gain: number): number {
    const { space } = this.jacobian;
    this.catchUp();
    if (!this.isStale) this.hasten();
    space.clear(x);
    // Bringing the right side to unit size keeps sums of squares in range, whatever the units.
    space.combine(residual, 1 / size, residual);
    // Data that lie almost all in the null space leave their rounding there.
    this.jacobian.project(residual);
    let now = 1;
    if (this.isStale) {
      const run = gmres(this.system, x, residual, gain, this.freshIterations + STALE_ITERATIONS);
      this.note(run.iterations, false);
      now = run.residual;
    }
    const goesOn = !this.isStale || (now > gain && this.update());
    for (let iterations = 0; goesOn; ) {
      const usesConjugateGradients = this.usesConjugateGradients && SYMMETRIC_CYCLES.includes(this.ladder[this.rung]);
      const run = (usesConjugateGradients ? conjugateGradients : gmres)(this.system, x, residual, gain);
      const factor = run.residual / now;
      iterations += run.iterations;
      this.freshIterations = iterations;
      now = run.residual;
      this.note(iterations, usesConjugateGradients);
      if (now <= gain || !Number.isFinite(now)) break;
      if (usesConjugateGradients) this.usesConjugateGradients = factor < 1e-6;
      else if (factor < GOOD_RUN && iterations < MOST_ITERATIONS) continue;
      // Rounding stops every method near 1e-16 times the condition number.
      else if (now < 1e-7) break;
      else if (this.climb(this.rung + 1)) iterations = 0;
      else if (!(factor < ANY_RUN && iterations < MOST_ITERATIONS)) break;
    }
    space.combine(x, size, x);
    return now;
  }
}
