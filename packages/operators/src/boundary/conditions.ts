import { FluxfoldError } from "@fluxfold/errors";
import type { Grid, Side } from "@fluxfold/mesh";
import { describeSide } from "@fluxfold/mesh";
import type { Catalog } from "@fluxfold/plugin";
import type { Field } from "../terms/field.js";
import { holdersIn, isHeld, zeroLike } from "../terms/structure.js";
import type { Closing, Term } from "../terms/term.js";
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
}

/** Decides which boundary condition holds for each term on each side. */
export class Conditions {
  /** The grid's sides, in parts on which each of the holders has one condition. */
  readonly allSides: readonly Side[];
  private readonly sides: readonly Side[];
  private readonly holders: readonly Term[];
  private readonly replacements: ReadonlyMap<Term, Term>;
  private readonly implied: ReadonlyMap<Term, Implied>;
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

  /** What a term in boundary data stands for now. */
  present(term: Term): Term {
    return this.replacements.get(term) ?? term;
  }

  /** The fields and variables whose face values some boundary data read. */
  variablesIn(data: Term): Term[] {
    const term = this.present(data);
    const { operation, args } = term;
    if (operation.kind === "field" || (operation.kind === "derived" && operation.isVariable)) return [term];
    return operation.kind === "uniform" || term.fields.size === 0 ? [] : args.flatMap((arg) => this.variablesIn(arg));
  }

  /** All the data of a holder's conditions. */
  dataOf(holder: Term): Term[] {
    return this.sides.flatMap((side) => Object.values(this.check(holder).on(side)?.data ?? {}));
  }

  /** For a second derivative, the field in it that has a second condition on a side. */
  pairedIn(term: Term, side: Side): { formula: Term; holder: Term; condition: Condition } | undefined {
    // A derived value may have taken the pair as the case's default.
    const isOpen = term.operation.kind === "derived" && isHeld(term) && this.check(term).on(side)?.second;
    const formula = isOpen ? term.args[0] : term;
    const holder = formula.derivatives === 2 && holdersIn(formula).find((other) => this.check(other).on(side)?.second);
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
      if (condition?.kind.supplies && !closing?.fluxes.length)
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
    throw new FluxfoldError(reason, { path: boundariesOf(holder).path });
  }

  /** A term's condition; none for an expression whose value on the boundary follows from the fields in it. */
  of(term: Term, side: Side): Condition | undefined {
    if (isHeld(term)) return this.own(term, side);
    if (term.derivatives <= 1) return undefined;
    // A second derivative has no value on the boundary that follows from the fields. It needs a condition of its own, and
    // only one without data can mean the same for it as for them.
    const inherited = holdersIn(term).map((holder) => homogeneous(this.own(holder, side), zeroLike(term)));
    const [first] = inherited;
    if (first && inherited.every((condition) => condition?.kind === first.kind)) return first;
    const reason = `${term.label} is differentiated, so it needs a boundary condition of its own at ${side.name}`;
    throw new FluxfoldError(`${reason}; make it a derived value and give it one`, { path: term.path });
  }

  /** Whether all the fields in a term have a given value on a side. */
  givesValue(term: Term, side: Side): boolean {
    return holdersIn(term).every((holder) => this.own(holder, side).kind.outside === "value");
  }

  /** Refuses a term whose whole value on the boundary is needed, where a condition gives only its normal part. */
  needWhole(term: Term): void {
    for (const holder of holdersIn(term)) {
      for (const side of this.sides) {
        const condition = this.check(holder).on(side);
        if (!condition?.kind.normalOnly || term.derivatives > 1) continue;
        const reason = `${condition.kind.name} gives only the normal part of ${holder.label} at ${side.name}, which serves div`;
        throw new FluxfoldError(`${reason}; here its whole value is needed, so use value or derivative`, {
          path: condition.path,
        });
      }
    }
  }

  /** The sides along which a field slips. For a curl that includes a mirror, which leaves no curl along itself. */
  slipSides({ owner, fluxes }: Closing): Side[] {
    const isCurl = fluxes.some(({ term: { operation } }) => operation.kind === "div" && operation.isCurl);
    return this.sides.filter((side) => {
      const kind = this.check(owner).on(side)?.kind;
      return kind?.slips || (isCurl && kind?.outside === "mirror");
    });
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
      return Boolean(kind?.closed || (kind?.slips && rank === 0));
    };
    const owners = [closing.owner, ...(closing.partners ?? [])];
    return this.sides.filter((side) => owners.every((owner) => isClosed(owner, side)));
  }
}
