import { FluxfoldError } from "@fluxfold/errors";
import type { Tensor } from "@fluxfold/geometry";
import { describeSide, type Grid, movesThroughSpace, type Side } from "@fluxfold/mesh";
import type { Catalog } from "@fluxfold/plugin";
import type { Closing } from "../canonical/atoms.js";
import { derivativesIn, holderOf, holdersIn, originOf, soleAtom } from "../canonical/queries.js";
import { looksAcross } from "../terms/across.js";
import type { Field } from "../terms/field.js";
import { isHeld, replaced, zeroLike } from "../terms/structure.js";
import type { Term } from "../terms/term.js";
import type { Names } from "../terms/value.js";
import type { Boundaries, Condition } from "./boundary.js";
import { ConditionReader, type Implication } from "./reader.js";

function boundariesOf(holder: Term): Boundaries {
  const { operation } = holder;
  return (operation.kind === "derived" && (operation.boundaries as Boundaries)) || (holder as Field).boundaries;
}

/** A condition with no data of the field's own rank but zeros, rewritten for another rank; else nothing. */
function homogeneous(condition: Condition, zero: Term): Condition | undefined {
  const shapes = Object.entries(condition.kind.data ?? {});
  if ((condition.kind.outside === "value" && shapes.length === 0) || condition.second) return undefined;
  if (!shapes.every(([key, shape]) => shape === "scalar" || (shape === "whole" && condition.data[key].isZero)))
    return undefined;
  const data = shapes.map(([key, shape]) => [key, shape === "scalar" ? condition.data[key] : zero]);
  return { ...condition, data: Object.fromEntries(data) };
}

/** The same condition, with zeros for its data of the field's own kind. */
function withoutData(condition: Condition): Condition {
  const { kind, data, exact } = condition;
  const zeros = Object.entries(data).map(([key, term]) => [key, kind.data?.[key] === "scalar" ? term : zeroLike(term)]);
  return { ...condition, data: Object.fromEntries(zeros), exact: exact && zeroLike(exact) };
}

/** A condition that follows from those of other fields. */
export type Implied = (conditions: Conditions, side: Side) => Implication;

/** What must be known of a problem before any of its terms is lowered. */
export interface Subject {
  /** Its fields and derived values. Boundary data may read them by their names. */
  readonly holders?: readonly Term[];
  /** What some terms stand for where boundary data read them. */
  readonly replacements?: ReadonlyMap<Term, Term>;
  /** For some holders, what takes the place of the default condition. */
  readonly implied?: ReadonlyMap<Term, Implied>;
  /** The scalars that measure a fluid's compression, as a sound's pressure does. A wall that moves changes their totals. */
  readonly compressed?: ReadonlySet<Term>;
}

/** Decides which boundary condition holds for each term on each side. */
export class Conditions {
  /** The grid's sides, in parts on which each of the holders has one condition. */
  readonly allSides: readonly Side[];
  private readonly sides: readonly Side[];
  private readonly holders: readonly Term[];
  private readonly replacements: ReadonlyMap<Term, Term>;
  private readonly implied: ReadonlyMap<Term, Implied>;
  private readonly compressed: ReadonlySet<Term>;
  private readonly readers = new Map<Term, ConditionReader>();
  /** The second conditions that an operator has asked for. */
  private readonly used = new Set<Condition>();

  constructor(
    private readonly grid: Grid,
    private readonly catalog: Catalog,
    subject: Subject = {},
  ) {
    const { holders = [], replacements = new Map(), implied = new Map() } = subject;
    this.holders = holders;
    this.compressed = subject.compressed ?? new Set();
    this.replacements = replacements;
    this.implied = implied;
    const split = (sides: readonly Side[], holder: Term): Side[] =>
      sides.flatMap((side) => this.check(holder).split(side));
    const parts = holders.filter(isHeld).reduce(split, grid.sides);
    this.allSides = parts.length === grid.sides.length ? grid.sides : parts;
    this.sides = this.allSides.filter(({ kind }) => kind === "boundary");
  }

  /** Reads the conditions of a field or derived value, and so refuses any that are wrong. */
  check(holder: Term): ConditionReader {
    const create = (): ConditionReader => {
      const boundaries = boundariesOf(holder);
      const others = new Map([...this.holders, holder].map((term) => [term.label, term]));
      const names: Names = {
        get: (name) => boundaries.names.get(name),
        keys: () => [...boundaries.names.keys(), ...others.keys()],
        otherwise: (name) => boundaries.names.otherwise?.(name) ?? others.get(name),
      };
      const implied = this.implied.get(holder);
      return new ConditionReader(
        { grid: this.grid, rank: holder.rank, boundaries: { ...boundaries, names } },
        this.catalog,
        implied && ((side) => implied(this, side)),
      );
    };
    if (!this.readers.has(holder)) this.readers.set(holder, create());
    return this.readers.get(holder) as ConditionReader;
  }

  /** Boundary data, with each term replaced by what it stands for now. */
  present(data: Term): Term {
    return replaced(data, this.replacements);
  }

  /** Whether some condition reads a value on the other side of a wall. */
  get readsAcross(): boolean {
    return this.holders.filter(isHeld).some((holder) => this.dataOf(holder).some(looksAcross));
  }

  /** All the data of a holder's conditions. */
  dataOf(holder: Term): Term[] {
    return this.sides.flatMap((side) => Object.values(this.check(holder).on(side)?.data ?? {}));
  }

  /** For a second derivative, the field in it that has a second condition on a side. */
  pairedIn(value: Tensor, side: Side): { formula: Tensor; holder: Term; condition: Condition } | undefined {
    // A derived value may have taken the pair as the case's default.
    const atom = soleAtom(value);
    const isOpen = atom?.kind === "held" && this.check(atom.holder).on(side)?.second;
    const formula = (isOpen && atom.definition) || value;
    const isPaired = (holder: Term): boolean => this.check(holder).on(side)?.second !== undefined;
    const holder = derivativesIn(formula) === 2 && holdersIn(formula).find(isPaired);
    if (!holder) return undefined;
    const condition = this.own(holder, side);
    this.used.add(condition);
    return { formula, holder, condition };
  }

  /** Refuses conditions of a field that its equation has no use for. All its plans must have been made. */
  checkUsed(field: Term, closing?: Closing): void {
    for (const side of this.sides) {
      const condition = this.check(field).on(side);
      const { path } = condition ?? {};
      if (condition?.second && !this.used.has(condition))
        throw new FluxfoldError(
          `two conditions on a side are for an equation of fourth order, and that of ${field.label} is none`,
          { path },
        );
      if (condition?.kind.supplies && !closing?.written.length)
        throw new FluxfoldError(
          `${condition.kind.name} needs a div or a transport in a rate or a solve for ${field.label}`,
          { path },
        );
    }
  }

  /** The closed sides through which something is let in all the same. */
  suppliedSides(owner: Term): Side[] {
    const supplies = (condition?: Condition): boolean =>
      Boolean(condition?.kind.supplies && !condition.data.value.isZero);
    return this.sides.filter((side) => supplies(this.check(owner).on(side)));
  }

  own(holder: Term, side: Side): Condition {
    const condition = this.check(holder).on(side);
    if (condition) return condition;
    const reason = `${holder.label} needs a boundary condition at ${describeSide(this.grid, side)}, such as no-flux or {value: 0}`;
    throw new FluxfoldError(reason, { path: boundariesOf(holder).path, side: side.name }, "missing-condition");
  }

  /** A value's condition; none for an expression whose value on the boundary follows from the fields in it. */
  of(value: Tensor, side: Side): Condition | undefined {
    const atom = soleAtom(value);
    if (atom?.kind === "held")
      return atom.withoutData ? withoutData(this.own(atom.holder, side)) : this.own(atom.holder, side);
    if (derivativesIn(value) <= 1) return undefined;
    // A second derivative has no value on the boundary that follows from the fields. It needs a condition of its own, and
    // only one without data can mean the same for it as for them.
    const zero = zeroLike({ rank: value.rank, grid: this.grid });
    const inherited = holdersIn(value).map((holder) => homogeneous(this.own(holder, side), zero));
    const [first] = inherited;
    if (first && inherited.every((condition) => condition?.kind === first.kind)) return first;
    const { label, path } = originOf(value);
    const reason = `${label} is differentiated, so it needs a boundary condition of its own at ${side.name}`;
    throw new FluxfoldError(
      `${reason}; make it a derived value and give it one`,
      { path, side: side.name },
      "missing-condition",
    );
  }

  /** Whether a value is a field that has no condition on some side. */
  lacksSome(value: Tensor): boolean {
    const holder = holderOf(value);
    return holder !== undefined && this.sides.some((side) => !this.check(holder).on(side));
  }

  /** Whether some side has no condition for a value, or one that gives only its normal part. */
  lacksWhole(value: Tensor): boolean {
    const holder = holderOf(value);
    return this.lacksSome(value) || this.sides.some((side) => holder && this.check(holder).on(side)?.kind.normalOnly);
  }

  /** Refuses a value that is needed whole on the boundary, where a condition gives only its normal part. */
  needWhole(value: Tensor): void {
    for (const holder of holdersIn(value)) {
      for (const side of this.sides) {
        const condition = this.check(holder).on(side);
        if (!condition?.kind.normalOnly || derivativesIn(value) > 1) continue;
        const reason = `${condition.kind.name} gives only the normal part of ${holder.label} at ${side.name}, which serves div`;
        throw new FluxfoldError(`${reason}; here its whole value is needed, so use value or derivative`, {
          path: condition.path,
        });
      }
    }
  }

  /** The sides along which a field slips. For a curl that includes a mirror, which leaves no curl along itself. */
  slipSides({ owner, isCurl }: Closing): Side[] {
    return this.sides.filter((side) => {
      const kind = this.check(owner).on(side)?.kind;
      return kind?.slips || (isCurl && kind?.outside === "mirror");
    });
  }

  /** The sides on which a field's value is given. */
  givenSides(owner: Term): Side[] {
    return this.sides.filter((side) => this.check(owner).on(side)?.kind.outside === "value");
  }

  /** The sides through which nothing of a field passes. */
  closedSides(owner?: Term): Side[] {
    return owner ? this.sides.filter((side) => this.check(owner).on(side)?.kind.closed === true) : [];
  }

  /** The sides through which the flux of something of a given rank is zero. A mirror keeps all of a scalar's. */
  closedTo(closing: Closing | undefined, rank: number): Side[] {
    if (!closing) return [];
    const isClosed = (owner: Term, side: Side): boolean => {
      const kind = this.check(owner).on(side)?.kind;
      if (kind?.closed || rank > 0) return Boolean(kind?.closed);
      // A wall that moves sweeps up no scalar, but a stress does work on it.
      if (movesThroughSpace(this.grid, side))
        return kind?.outside === "mirror" && owner.rank === 0 && !this.compressed.has(owner);
      return Boolean(kind?.slips);
    };

    return this.sides.filter((side) => closing.owners.every((owner) => isClosed(owner, side)));
  }
}
