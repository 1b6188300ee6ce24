import { choose, FluxfoldError, within } from "@fluxfold/errors";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import { checkSymmetry, type Grid, type Side } from "@fluxfold/mesh";
import type { Catalog } from "@fluxfold/plugin";
import { add, apply, div, mul, select, sub } from "@fluxfold/symbolic";
import { RECONSTRUCTIONS, type Reconstruction } from "../reconstruction/reconstruction.js";
import type { Field } from "../terms/field.js";
import { type Term, tensorOf } from "../terms/term.js";
import { Closures, ownBoundaries } from "./closures.js";
import { centreGradient, faceGradient, faceValue, lowerShare } from "./differences.js";
import { cellDivergence, centreTerms, type Fluxes, finishFluxes } from "./divergence.js";
import { Geometry } from "./geometry.js";
import { extrapolation, zeroDerivative } from "./ghosts.js";
import { type Plan, type Producer, plan, type Sweep } from "./plan.js";
import { pointwise } from "./pointwise.js";
import { Sampler } from "./sampler.js";
import { type Closure, Stored } from "./stored.js";
import { passesNormalPart, splitByDerivatives } from "./structure.js";
import { advection, transportFluxes } from "./transport.js";

/** How operators are discretised. */
export interface SchemeOptions {
  /** For `transport`, `advect` and models. By default `mc`. */
  readonly reconstruction?: string | Reconstruction;
  /** `flux`, the default, is conservative. `pointwise` uses central differences, and is there for comparison. */
  readonly form?: "flux" | "pointwise";
}

export interface Scheme {
  readonly reconstruction: Reconstruction;
  readonly form: "flux" | "pointwise";
}

function remembered<K, V>(results: Map<K, V>, key: K, create: () => V): V {
  if (!results.has(key)) results.set(key, create());
  return results.get(key) as V;
}

/** Turns tensor expressions into scalar stencil expressions, and notes how each array that they read is produced. */
export class Lowering {
  readonly geometry: Geometry;
  readonly sampler: Sampler;
  readonly scheme: Scheme;
  readonly producers = new Map<Store, Producer>();
  /** The fields that have been met, whose values the caller must put in their stores. */
  readonly fields = new Map<Field, Stored>();
  readonly closures: Closures;
  private readonly held = new Map<Term, Stored>();
  private readonly lowered = new Map<string, Map<Term, Tensor>>();

  constructor(
    readonly grid: Grid,
    catalog: Catalog,
    options: SchemeOptions = {},
  ) {
    this.geometry = Geometry.of(grid);
    this.sampler = new Sampler(grid);
    this.closures = new Closures(this, catalog);
    this.scheme = {
      reconstruction: catalog.find(RECONSTRUCTIONS, options.reconstruction ?? "mc", ["scheme", "reconstruction"]),
      form: choose("form", options.form ?? "flux", ["flux", "pointwise"], ["scheme", "form"]),
    };
    if (this.scheme.form === "pointwise" && grid.order > 2) {
      throw new FluxfoldError(`order ${grid.order} cannot be kept by the pointwise form`, { path: ["scheme", "form"] });
    }
  }

  plan(goals: readonly Sweep[]): Plan {
    return plan(this.grid, this.producers, goals);
  }

  private once(purpose: string, term: Term, create: () => Tensor): Tensor {
    if (term.grid && term.grid !== this.grid) throw new FluxfoldError(`${term.label} lives on another grid`);
    return remembered(
      remembered(this.lowered, purpose, () => new Map()),
      term,
      () => within(term.path, create),
    );
  }

  /** The components of a known term, once it is sure to fit the grid's symmetries. */
  formulaOf(term: Term): Tensor {
    return this.once("formula", term, () => {
      checkSymmetry(this.grid, tensorOf(term), term.label);
      return tensorOf(term);
    });
  }

  /** Whether a term is held in an array with boundary conditions of its own. */
  isHeld(term: Term): boolean {
    return ownBoundaries(term) !== undefined;
  }

  /** A term in an array, without regard to what its conditions are good for. */
  holder(term: Term): Stored {
    return remembered(this.held, term, () => {
      const closure = (side: Side): Closure => this.closures.of(term, side);
      if (this.isHeld(term)) this.closures.check(term);
      if (term.operation.kind !== "field") return Stored.of(this, this.computed(term), { closure });
      return remembered(this.fields, term as Field, () => new Stored(this, term.rank, { closure }));
    });
  }

  /** Has one sweep compute several derived values that share most of their work. */
  holdTogether(terms: readonly Term[]): void {
    let sweep: Sweep | undefined;
    const body = (): Sweep[] => {
      sweep ??= this.geometry.kernel(
        {},
        terms.map((term) => [this.holder(term).values, this.computed(term)]),
      );
      return [sweep];
    };
    for (const term of terms)
      this.held.set(term, new Stored(this, term.rank, { body, closure: (side) => this.closures.of(term, side) }));
  }

  /** A term in an array, for its neighbours to be read. `normalOnly` says that the normal part on the faces suffices. */
  stored(term: Term, normalOnly = false): Stored {
    if (!normalOnly) this.closures.needWhole(term);
    return this.holder(term);
  }

  atCells(term: Term): Tensor {
    const isStored = term.operation.kind === "field" || (this.isHeld(term) && term.args[0].derivatives > 0);
    return isStored ? this.holder(term).values : this.computed(term);
  }

  private computed(term: Term): Tensor {
    return this.once("cells", term, () => {
      const { operation, args } = term;
      if (operation.kind === "known") return this.sampler.sample(this.formulaOf(term), {}, term.label);
      if (operation.kind === "algebra") return operation.apply(...args.map((arg) => this.atCells(arg)));
      if (operation.kind === "lowered") return operation.atCells(this);
      if (operation.kind === "derived" || operation.kind === "harmonic") return this.atCells(args[0]);
      if (this.scheme.form === "pointwise") return pointwise(this, term);
      if (operation.kind === "grad") return centreGradient(this.geometry, this.stored(args[0]).values);
      return operation.kind === "advect" ? advection(this, args) : cellDivergence(this.geometry, this.fluxes(term));
    });
  }

  /** A term on the faces across an axis. */
  atFaces(term: Term, axis: number, normalOnly = false): Tensor {
    return this.once(`faces ${axis} ${normalOnly}`, term, () => {
      const { operation, args } = term;
      const onFaces = (): Tensor[] =>
        args.map((arg, i) => this.atFaces(arg, axis, normalOnly && passesNormalPart(term, i)));
      if (this.isHeld(term)) return faceValue(this.geometry, this.stored(term, normalOnly).values, axis);
      if (operation.kind === "known") return this.sampler.sample(this.formulaOf(term), { axis }, term.label);
      if (operation.kind === "algebra") return operation.apply(...onFaces());
      if (operation.kind === "derived") return onFaces()[0];
      if (operation.kind === "harmonic") return this.harmonicMean(args[0], axis);
      if (operation.kind === "grad") return faceGradient(this, this.stored(args[0]), axis);
      if (operation.kind === "div") return tensors.trace(faceGradient(this, this.stored(args[0]), axis));
      return faceValue(this.geometry, Stored.of(this, this.atCells(term), { closure: extrapolation }).values, axis);
    });
  }

  private harmonicMean(k: Term, axis: number): Tensor {
    const { geometry, grid } = this;
    if (grid.order > 2)
      throw new FluxfoldError(`order ${grid.order} cannot be kept by harmonic, which is for layers with jumps`);
    const stored = Stored.of(this, this.atCells(k), { closure: (side) => zeroDerivative(this, side) });
    const [above] = stored.values.components;
    const [below, share] = [geometry.shift(above, axis, -1), lowerShare(geometry, axis)];
    const divisor = add(mul(share, below), mul(sub(1, share), above));
    const mean = tensors.of(select(apply("equal", divisor, 0), 0, div(mul(below, above), divisor)));
    return stored
      .boundariesOf(axis)
      .reduce((inside, side) => tensors.select(geometry.indicator(side, "faces"), this.atFaces(k, axis), inside), mean);
  }

  /** The fluxes of a `div` or a `transport`. If it is a term of a field's equation, they are closed where that field is. */
  fluxes(term: Term, owner?: Field): Fluxes {
    const { geometry } = this;
    const closed = this.grid.sides.filter((side) =>
      this.closures.closes(side, [...term.args, ...(owner ? [owner] : [])]),
    );
    if (term.operation.kind === "transport") return within(term.path, () => transportFluxes(this, term.args, closed));
    // Values meet the vector area, which keeps a uniform tensor uniform. Derivatives meet the plain area along the normal,
    // which keeps the Laplacian of an orthogonal grid compact and symmetric.
    const parts = splitByDerivatives(term.args[0]);
    const area = (axis: number, part: Term): Tensor =>
      part.derivatives > 0
        ? tensors.scale(geometry.normal(axis), geometry.area(axis))
        : geometry.vectorArea(axis).vector;
    const across = (axis: number): Tensor[] => [
      tensors.sum(parts.map((part) => tensors.dot(this.atFaces(part, axis, true), area(axis, part)))),
    ];
    return within(term.path, () => ({
      faces: finishFluxes(this, across, closed)[0],
      centre: tensors.sum(
        parts.map((part) => centreTerms(geometry, term.rank, () => this.atCells(part), part.derivatives === 0)),
      ),
    }));
  }
}
