import { choose, FluxfoldError, within } from "@fluxfold/errors";
import type { Tensor } from "@fluxfold/geometry";
import { tensors } from "@fluxfold/geometry";
import { accessOf, Store } from "@fluxfold/kernels";
import { checkSymmetry, type Grid, type Side } from "@fluxfold/mesh";
import type { Catalog } from "@fluxfold/plugin";
import type { Expr } from "@fluxfold/symbolic";
import type { Condition } from "../boundary/boundary.js";
import { Conditions, type Subject } from "../boundary/conditions.js";
import type { KeptSet } from "../keep/keep.js";
import { type Plan, plan } from "../plan/plan.js";
import { RECONSTRUCTIONS, type Reconstruction } from "../reconstruction/reconstruction.js";
import { type FaceRule, ruleOfKind } from "../stencils/boundary-face.js";
import { closedRule } from "../stencils/closed-side.js";
import type { Context, Scheme } from "../stencils/context.js";
import { divergenceFluxes } from "../stencils/divergence.js";
import { onFaces } from "../stencils/faces.js";
import { cellDivergence, type Fluxes } from "../stencils/fluxes.js";
import { secondClosure } from "../stencils/fourth-order.js";
import { cellAt, faceAt, Geometry } from "../stencils/geometry.js";
import { cellGradient } from "../stencils/gradient.js";
import { fromFields } from "../stencils/half-cell.js";
import { integrals } from "../stencils/integral.js";
import { Packing } from "../stencils/packing.js";
import { pointwise } from "../stencils/pointwise.js";
import { Sampler } from "../stencils/sampler.js";
import { SideEquations } from "../stencils/side-equations.js";
import type { Producer, Sweep } from "../stencils/steps.js";
import { type Closure, Stored } from "../stencils/stored.js";
import { advection, transportFluxes } from "../stencils/transport.js";
import { shapesFaceValue } from "../terms/closing.js";
import type { Field } from "../terms/field.js";
import { NormalForms } from "../terms/normal-form.js";
import { isHeld } from "../terms/structure.js";
import { type Closing, type Term, tensorOf } from "../terms/term.js";
import { Parameter } from "../terms/uniform.js";

/** How operators are discretised. */
export interface SchemeOptions {
  /** For `transport`, `advect` and models. By default `mc`, and at order 4 `weno5`. */
  readonly reconstruction?: string | Reconstruction;
  /** `flux`, the default, is conservative. `pointwise` uses central differences, and is there for comparison. */
  readonly form?: "flux" | "pointwise";
  /** Whether thin cells round an axis or a pole act in groups, so that the step suits the outer cells. */
  readonly merge?: boolean;
  /** @internal Those groups, in a run that has some. */
  readonly merging?: Scheme["merging"];
}

/** The fields that must stay in some set. */
interface Kept {
  readonly equations?: readonly { readonly field: Term; readonly keep?: KeptSet }[];
}

function remembered<K, V>(results: Map<K, V>, key: K, create: () => V): V {
  if (!results.has(key)) results.set(key, create());
  return results.get(key) as V;
}

/** Turns terms in normal form into scalar stencil expressions, by handing each operator to its stencil. */
export class Lowering implements Context {
  readonly geometry: Geometry;
  readonly sampler: Sampler;
  readonly scheme: Scheme;
  readonly conditions: Conditions;
  readonly forms: NormalForms;
  readonly producers = new Map<Store, Producer>();
  /** The fields that have been met, whose values the caller must put in their stores. */
  readonly fields = new Map<Field, Stored>();
  /** The parameters that have been met, likewise. */
  readonly parameters = new Map<Parameter, Store>();
  /** The stores of the integrals that have been met. */
  readonly integrals = new Set<unknown>();
  private readonly equations = new Map<Side, SideEquations>();
  private readonly packings = new Map<Term, Packing>();
  private readonly held = new Map<Term, Stored>();
  private readonly formulas = new Map<Term, Tensor>();
  private readonly cells = new Map<Term, Tensor>();
  private readonly faces = new Map<number, ReturnType<typeof onFaces>>();
  private readonly divergences = new Map<Term, Fluxes>();

  constructor(
    readonly grid: Grid,
    catalog: Catalog,
    options: SchemeOptions = {},
    subject: Subject & Kept = {},
  ) {
    for (const { field, keep } of subject.equations ?? [])
      if (keep?.structure) this.packings.set(field, new Packing(grid.chart.dimension, keep.structure));
    this.conditions = new Conditions(grid, catalog, subject);
    this.geometry = Geometry.of(grid, this.conditions.allSides);
    this.sampler = new Sampler(grid);
    const usual = grid.order > 2 ? "weno5" : "mc";
    this.scheme = {
      reconstruction: catalog.find(RECONSTRUCTIONS, options.reconstruction ?? usual, ["scheme", "reconstruction"]),
      form: choose("form", options.form ?? "flux", ["flux", "pointwise"], ["scheme", "form"]),
      merging: options.merging,
    };
    this.forms = new NormalForms(this.scheme.form === "flux");
    if (this.scheme.form === "pointwise" && grid.order > 2) {
      throw new FluxfoldError(`order ${grid.order} cannot be kept by the pointwise form`, { path: ["scheme", "form"] });
    }
  }

  plan(goals: readonly Sweep[]): Plan {
    return plan(this.grid, this.producers, goals);
  }

  private once<T>(results: Map<Term, T>, term: Term, create: () => T): T {
    if (term.grid && term.grid !== this.grid) throw new FluxfoldError(`${term.label} lives on another grid`);
    return remembered(results, term, () => within(term.path, create));
  }

  formulaOf(term: Term): Tensor {
    return this.once(this.formulas, term, () => {
      checkSymmetry(this.grid, tensorOf(term), term.label);
      return tensorOf(term);
    });
  }

  /** The fluxes that shape a field's values on its closed sides: those given, or its equation's. */
  private shaping(term: Term, given?: Closing): Closing | undefined {
    const hasInflow = isHeld(term) && this.conditions.suppliedSides(term).length > 0;
    return [given, this.forms.closings.get(term)].find((fluxes) => fluxes && shapesFaceValue(fluxes, hasInflow));
  }

  private solvedSides(closing?: Closing): Side[] {
    return closing ? [...this.conditions.closedSides(closing.owner), ...this.conditions.slipSides(closing)] : [];
  }

  private equationsOn(side: Side): SideEquations {
    const ruleOf = (holder: Term): FaceRule => {
      const condition = this.conditions.own(holder, side);
      const closing = this.shaping(holder);
      const isSolved = closing && this.solvedSides(closing).includes(side);
      return isSolved ? closedRule(this, closing, condition, side) : ruleOfKind(this, condition, side);
    };
    return remembered(this.equations, side, () => new SideEquations(this, side, ruleOf));
  }

  sideData(condition: Condition, term: Term, side: Side): Tensor {
    return this.equationsOn(side).data(condition, term);
  }

  private closureBy(term: Term, rule: FaceRule, side: Side): Closure {
    const { outside, name } = rule.condition.kind;
    const isDiffused = this.forms.closings.get(term)?.fluxes.some((flux) => flux.term.derivatives > 1);
    return {
      outside,
      isOpen: !outside && (name === "outflow" || !isDiffused),
      faceValue: (stored, first) => this.equationsOn(side).solve(term, rule, stored, first),
    };
  }

  private closuresOf(term: Term): (side: Side) => Closure {
    const { conditions } = this;
    const closures = new Map<Side, Closure>();
    const create = (side: Side): Closure => {
      const pair = term.operation.kind === "field" ? undefined : conditions.pairedIn(term, side);
      if (pair) return secondClosure(this, pair.formula, pair.holder, pair.condition, side);
      const condition = conditions.of(term, side);
      if (condition) return this.closureBy(term, ruleOfKind(this, condition, side), side);
      return fromFields(this, term, side, term.derivatives === 0 && !conditions.givesValue(term, side));
    };
    return (side) => remembered(closures, side, () => create(side));
  }

  holder(term: Term): Stored {
    return this.once(this.held, term, () => {
      const closure = this.closuresOf(term);
      if (isHeld(term)) this.conditions.check(term);
      if (term.operation.kind !== "field") return Stored.of(this, this.computed(term), { closure });
      const packing = this.packingOf(term);
      return remembered(this.fields, term as Field, () => new Stored(this, term.rank, { closure, packing }));
    });
  }

  /** How a field is stored, if it is kept symmetric or traceless. */
  packingOf(field: Term): Packing | undefined {
    return this.packings.get(field);
  }

  /** A new array of the same shape as a field's. */
  storeLike(field: Term): Store {
    return this.geometry.store(field.rank, 1, this.packingOf(field));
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
      this.held.set(term, new Stored(this, term.rank, { body, closure: this.closuresOf(term) }));
  }

  stored(term: Term, given?: Closing): Stored {
    const plain = this.holder(term);
    const closing = this.shaping(term, given);
    const solved = this.solvedSides(closing);
    if (!closing || solved.length === 0) return plain;
    const closureOf = (side: Side): Closure => {
      const rule = closedRule(this, closing, this.conditions.own(term, side), side);
      return { ...this.closureBy(term, rule, side), isSolved: true };
    };
    const closures = new Map(solved.map((side) => [side, closureOf(side)]));
    return plain.copy(closing, { closure: (side) => closures.get(side) ?? (plain.closure(side) as Closure) });
  }

  atCells(term: Term): Tensor {
    const isStored = term.operation.kind === "field" || (isHeld(term) && term.args[0].derivatives > 0);
    return isStored ? this.holder(term).values : this.computed(term);
  }

  private computed(term: Term): Tensor {
    return this.once(this.cells, term, () => {
      const { operation, args } = term;
      if (operation.kind === "known") return this.sampler.sample(this.formulaOf(term), {}, term.label);
      if (operation.kind === "algebra") return operation.apply(...args.map((arg) => this.atCells(arg)));
      if (operation.kind === "uniform") return tensors.of(this.uniform(term));
      if (operation.kind === "lowered") return operation.atCells();
      if (operation.kind === "derived" || operation.kind === "harmonic") return this.atCells(args[0]);
      if (this.scheme.form === "pointwise") return pointwise(this, term);
      if (operation.kind === "advect") return advection(this, term);
      if (operation.kind !== "grad") return cellDivergence(this.geometry, this.fluxes(term));
      this.conditions.needWhole(args[0]);
      return cellGradient(this.stored(args[0]), operation);
    });
  }

  private uniform(term: Term): Expr {
    if (term instanceof Parameter) return remembered(this.parameters, term, () => new Store()).at();
    const [total] = integrals(this, this.atCells(this.forms.of(term.args[0], "value")).components);
    this.integrals.add(accessOf(total)?.source);
    return total;
  }

  atFaces(term: Term, axis: number, normalOnly = false): Tensor {
    return remembered(this.faces, axis, () => onFaces(this, axis))(term, normalOnly);
  }

  /** A field's values on a side, in the frames of the cells there; nothing where its equation sets them, or nothing does. */
  onSide(field: Term, side: Side): Tensor | undefined {
    const condition = this.conditions.check(field).on(side);
    if (!condition || condition.kind.closed) return undefined;
    const stored = this.holder(field);
    const value = (stored.closure(side) as Closure).faceValue(stored);
    return this.geometry.carry(value, side.axis, faceAt(side.end), cellAt(0));
  }

  /** The fluxes of a `div` or a `transport`. */
  fluxes(term: Term): Fluxes {
    const stencil = term.operation.kind === "transport" ? transportFluxes : divergenceFluxes;
    return this.once(this.divergences, term, () => stencil(this, term));
  }
}
