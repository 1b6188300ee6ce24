import { type Path, within } from "@fluxfold/errors";
import {
  type Atom,
  type Closing,
  type Condition,
  Conditions,
  derivativesIn,
  type EquationKind,
  Field,
  type FluxAtom,
  Forms,
  holderOf,
  isDerivativeAtom,
  isFlux,
  keyOf,
  Reader,
  RecordedField,
  replacingAtoms,
  type Subject,
  soleAtom,
  Term,
} from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import type { CellData, Grid, Side } from "@fluxfold/mesh";
import type { Catalog } from "@fluxfold/plugin";
import { cellDivergence, type Fluxes } from "../discrete/fluxes.js";
import { cellAt, faceAt, Geometry } from "../discrete/geometry.js";
import type { AtCells, AtFaces } from "../discrete/located.js";
import { atCells } from "../discrete/located.js";
import { MovingMetrics } from "../discrete/moving/moving-metrics.js";
import { Packing } from "../discrete/packing.js";
import { remembered } from "../discrete/remembered.js";
import type { Producer, Sweep } from "../discrete/steps.js";
import { type Closure, Stored } from "../discrete/stored.js";
import { Envelopes } from "../keep/envelopes.js";
import type { KeptSet } from "../keep/keep.js";
import { onlyCarries } from "../keep/only-carried.js";
import { type Plan, plan } from "../plan/plan.js";
import type { Envelope } from "../reconstruction/envelope.js";
import { type FaceRule, ruleOfKind } from "../schemes/boundary-face.js";
import { closedRule } from "../schemes/closed-side.js";
import type { Context, Quantity, Scheme } from "../schemes/context.js";
import { type FaceEvaluator, onFaces } from "../schemes/faces.js";
import { FormulaTables } from "../schemes/formula-tables.js";
import { secondClosure } from "../schemes/fourth-order.js";
import { fromFields } from "../schemes/half-cell.js";
import { pointwise } from "../schemes/pointwise.js";
import { Sampler } from "../schemes/sampler.js";
import { SideEquations } from "../schemes/side-equations.js";
import { chooseScheme, type SchemeOptions } from "./choose-scheme.js";
import { recordStep } from "./recorded.js";
import { SCHEMES } from "./schemes.js";

/** A field's equation, as it has been read. */
export interface ReadEquation {
  readonly kind: EquationKind;
  readonly field: Field;
  /** The rate, or what must vanish. */
  readonly value: Tensor;
  readonly path?: Path;
  readonly keep?: KeptSet;
}

/** The equations of a problem, and all else that its conditions depend on. */
export interface LoweringSubject extends Subject {
  readonly equations?: readonly ReadEquation[];
  /** What has read them. */
  readonly reader?: Reader;
  /** On a chart that moves: the vectors that are a fluid's velocity, and some times of the run. */
  readonly velocities?: ReadonlySet<Term>;
  readonly times?: readonly number[];
}

/** Turns values in canonical form into scalar stencil expressions, by handing each atom to its scheme. */
export class Lowering implements Context {
  readonly geometry: Geometry;
  readonly tables: FormulaTables;
  readonly sampler: Sampler;
  readonly scheme: Scheme;
  readonly conditions: Conditions;
  readonly forms: Forms;
  readonly envelopes: Envelopes;
  readonly producers = new Map<Store, Producer>();
  /** The fields that have been met, whose values the caller must put in their stores. */
  readonly fields = new Map<Field, Stored>();
  /** The narrow sources that have been met, likewise. Each gives its means for the present parameters. */
  readonly sources = new Map<Store, () => CellData>();
  private readonly unknowns: readonly ReadEquation[];
  private readonly velocities: ReadonlySet<Term>;
  private readonly equations = new Map<Side, SideEquations>();
  private readonly packings = new Map<Term, Packing>();
  private readonly arrays = new Map<string, Stored>();
  private readonly faces = new Map<number, FaceEvaluator>();
  private readonly divergences = new Map<Atom, Fluxes>();
  private readonly withAtoms = replacingAtoms((atom) => within(atom.path, () => this.ofAtom(atom)));

  constructor(
    readonly grid: Grid,
    private readonly catalog: Catalog,
    options: SchemeOptions = {},
    subject: LoweringSubject = {},
  ) {
    const { equations = [], reader = new Reader(grid) } = subject;
    for (const { field, keep } of equations)
      if (keep?.structure) this.packings.set(field, new Packing(grid.chart.dimension, keep.structure));
    this.unknowns = equations;
    this.conditions = new Conditions(grid, catalog, subject);
    this.velocities = subject.velocities ?? new Set();
    const moving = grid.motion && new MovingMetrics(grid, grid.motion, this.producers, subject.times);
    this.geometry = Geometry.of(grid, this.conditions.allSides, moving);
    this.tables = new FormulaTables(grid);
    this.sampler = new Sampler(grid, reader, this.tables, moving?.times);
    this.envelopes = new Envelopes(equations.filter(({ kind }) => kind === "rate").map(({ field }) => field));
    const scheme = chooseScheme(grid, catalog, options);
    if (scheme.form === "pointwise")
      this.geometry.order.refuseIfHigher("order-pointwise", "by the pointwise form", ["scheme", "form"]);
    this.forms = new Forms(reader, {
      isFluxForm: scheme.form === "flux",
      givenSides: (owner) => this.conditions.givenSides(owner),
      hasInflow: (owner) => this.conditions.suppliedSides(owner).length > 0,
    });
    for (const { field, kind, value, path } of equations) within(path, () => this.forms.declare(field, kind, value));
    // Between merged cells the corrections would be large, and would use up the room that the true ones need.
    // Faces that slide have no one cell beyond them with which to agree on a correction.
    // On a chart that moves, the stages' fluxes are in different frames.
    const hasPlainFaces = !scheme.merging && !grid.topology.slides && !moving;
    const canCorrect = options.canCorrect && scheme.carrying.keepsPeaks && scheme.form === "flux" && hasPlainFaces;
    this.scheme = { ...scheme, isCorrected: canCorrect === true && onlyCarries(this, equations) };
  }

  envelopeOf(value: Tensor): Envelope | undefined {
    return this.envelopes.of(holderOf(value));
  }

  plan(goals: readonly Sweep[]): Plan {
    return plan(this.grid, this.producers, goals);
  }

  /** A quantity in canonical form. */
  canonical(quantity: Quantity): Tensor {
    return quantity instanceof Term ? this.forms.value(this.forms.reader.operand(quantity), "value") : quantity;
  }

  /** The fluxes that shape a field's values on its closed sides: those given, or its equation's. */
  private shaping(holder: Term, given?: Closing): Closing | undefined {
    const hasInflow = this.conditions.suppliedSides(holder).length > 0;
    return [given, this.forms.closing(holder)].find((fluxes) => fluxes?.shapesFaceValue(hasInflow));
  }

  /** Where a side gives every field's value, no operator needs the adjoint of a zero slope. That is inconsistent in a skewed corner. */
  meetsLevel(side: Side): boolean {
    const { unknowns, conditions } = this;
    const isGiven = ({ field }: ReadEquation): boolean => conditions.givenSides(field).includes(side);
    return !unknowns.some(({ kind }) => kind === "rate") || !unknowns.every(isGiven);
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
    return remembered(
      this.equations,
      side,
      () => new SideEquations(this, side, ruleOf, (other) => this.equationsOn(other)),
    );
  }

  sideData(condition: Condition, term: Term, side: Side): Tensor {
    return this.equationsOn(side).data(condition, term);
  }

  private closureBy(value: Tensor, rule: FaceRule, side: Side): Closure {
    const { outside, open } = rule.condition.kind;
    const holder = holderOf(value);
    const isDiffused = holder && this.forms.closing(holder)?.diffuses;
    return {
      outside,
      isOpen: !outside && (open || !isDiffused),
      isFree: open && !isDiffused,
      faceValue: (stored, first) => this.equationsOn(side).solve(holder ?? value, rule, stored, first),
    };
  }

  private closuresOf(value: Tensor): (side: Side) => Closure {
    const { conditions } = this;
    const closures = new Map<Side, Closure>();
    const create = (side: Side): Closure => {
      const pair = conditions.pairedIn(value, side);
      if (pair) return secondClosure(this, pair.formula, pair.holder, pair.condition, side);
      const condition = conditions.of(value, side);
      if (condition) return this.closureBy(value, ruleOfKind(this, condition, side), side);
      return fromFields(this, value, side, derivativesIn(value) === 0);
    };
    return (side) => remembered(closures, side, () => create(side));
  }

  holder(quantity: Quantity): Stored {
    const value = this.canonical(quantity);
    return remembered(this.arrays, keyOf(value), () => {
      const closure = this.closuresOf(value);
      const holder = holderOf(value);
      if (holder) this.conditions.check(holder);
      const isVelocity = this.isVelocity(holder);
      if (!(holder instanceof Field)) return Stored.of(this, this.computed(value), { closure, isVelocity });
      if (holder instanceof RecordedField) return remembered(this.fields, holder, () => this.recorded(holder, closure));
      const packing = this.packingOf(holder);
      return remembered(this.fields, holder, () => new Stored(this, holder.rank, { closure, packing, isVelocity }));
    });
  }

  private isVelocity(holder?: Term): boolean {
    return holder !== undefined && this.velocities.has(holder);
  }

  private recorded({ rank, record }: RecordedField, closure: (side: Side) => Closure): Stored {
    this.sampler.timelines.add(record);
    const stored: Stored = new Stored(this, rank, {
      closure,
      body: () => [recordStep(this.grid, stored.store, record)],
    });
    return stored;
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
    for (const [n, stored] of this.together(terms).entries()) this.arrays.set(keyOf(this.canonical(terms[n])), stored);
  }

  /** New arrays that one such sweep fills. Each has its value's closures, unless they are `changed`. */
  together(
    terms: readonly Term[],
    changed = (closure: Closure, _side: Side, _term: Term): Closure => closure,
  ): Stored[] {
    const values = terms.map((term) => this.canonical(term));
    let sweep: Sweep | undefined;
    const body = (): Sweep[] => {
      sweep ??= this.geometry.kernel(
        {},
        values.map((value, n) => [arrays[n].values, this.computed(value)]),
      );
      return [sweep];
    };
    const arrays: Stored[] = values.map((value, n) => {
      const closureOn = this.closuresOf(value);
      const closure = (side: Side): Closure => changed(closureOn(side), side, terms[n]);
      return new Stored(this, value.rank, { body, closure, isVelocity: this.isVelocity(terms[n]) });
    });
    return arrays;
  }

  stored(quantity: Quantity, given?: Closing): Stored {
    const value = this.canonical(quantity);
    const plain = this.holder(value);
    const holder = holderOf(value);
    const closing = holder && this.shaping(holder, given);
    const solved = this.solvedSides(closing);
    if (!closing || solved.length === 0) return plain;
    const closureOf = (side: Side): Closure => {
      const rule = closedRule(this, closing, this.conditions.of(value, side) as Condition, side);
      return { ...this.closureBy(value, rule, side), isSolved: true };
    };
    const closures = new Map<Side, Closure>();
    const closure = (side: Side): Closure =>
      solved.includes(side) ? remembered(closures, side, () => closureOf(side)) : (plain.closure(side) as Closure);
    return plain.copy(closing, { closure });
  }

  atCells(quantity: Quantity): AtCells {
    return atCells(this.withAtoms(this.sampler.sample(this.canonical(quantity), {})));
  }

  /** The same, but a derived value is computed, and not read from its array. */
  private computed(value: Tensor): Tensor {
    const atom = soleAtom(value);
    return this.atCells((atom?.kind === "held" && atom.definition) || value);
  }

  private ofAtom(atom: Atom): Tensor {
    if (atom.kind === "held") {
      const isStored = !atom.definition || derivativesIn(atom.definition) > 0;
      return isStored ? this.holder(atom.symbols).values : this.computed(atom.symbols);
    }
    if (atom.kind === "means") {
      const store = this.geometry.store(atom.rank);
      this.sources.set(store, () =>
        atom.means({ rank: atom.rank, components: this.tables.valued(atom.formula.components) }),
      );
      return this.geometry.read(store, atom.rank);
    }
    if (this.scheme.form === "pointwise" && isDerivativeAtom(atom)) return pointwise(this, atom);
    if (isFlux(atom)) return cellDivergence(this.geometry, this.fluxes(atom));
    return this.catalog.find(SCHEMES, atom.kind).atCells?.(this, atom) as Tensor;
  }

  atFaces(quantity: Quantity, axis: number, normalOnly = false): AtFaces {
    return remembered(this.faces, axis, () => onFaces(this, axis))(this.canonical(quantity), normalOnly);
  }

  /** A field's values on a side, in the frames of the cells there; nothing where its equation sets them, or nothing does. */
  onSide(field: Term, side: Side): Tensor | undefined {
    const condition = this.conditions.check(field).on(side);
    if (!condition || condition.kind.closed) return undefined;
    const stored = this.holder(field);
    const value = (stored.closure(side) as Closure).faceValue(stored);
    return this.geometry.carry(value, side.axis, faceAt(side.end), cellAt(0));
  }

  /** The fluxes whose divergence an atom is. */
  fluxes(atom: FluxAtom): Fluxes {
    const create = (): Fluxes => this.catalog.find(SCHEMES, atom.kind).fluxes?.(this, atom) as Fluxes;
    return remembered(this.divergences, atom, () => within(atom.path, create));
  }
}
