import { FluxfoldError } from "@fluxfold/errors";
import type { Grid, Side } from "@fluxfold/mesh";
import { describeSide } from "@fluxfold/mesh";
import type { Catalog } from "@fluxfold/plugin";
import type { Field } from "../terms/field.js";
import { holdersIn, isHeld, zeroLike } from "../terms/structure.js";
import type { Closing, Term } from "../terms/term.js";
import { type Boundaries, type Condition, readConditions } from "./read.js";

function boundariesOf(holder: Term): Boundaries {
  const { operation } = holder;
  return (operation.kind === "derived" && operation.boundaries) || (holder as Field).boundaries;
}

/** A condition with no data of the field's own rank but zeros, rewritten for another rank; else nothing. */
function homogeneous(condition: Condition, zero: Term): Condition | undefined {
  const shapes = Object.entries(condition.kind.data ?? {});
  if (condition.kind.outside === "value" && shapes.length === 0) return undefined;
  if (!shapes.every(([key, shape]) => shape === "scalar" || (shape === "whole" && condition.data[key].isZero)))
    return undefined;
  const data = shapes.map(([key, shape]) => [key, shape === "scalar" ? condition.data[key] : zero]);
  return { ...condition, data: Object.fromEntries(data) };
}

/** Decides which boundary condition holds for each term on each side. */
export class Conditions {
  private readonly readers = new Map<Boundaries, (side: Side) => Condition | undefined>();
  private readonly sides: readonly Side[];

  constructor(
    private readonly grid: Grid,
    private readonly catalog: Catalog,
  ) {
    this.sides = grid.sides.filter(({ kind }) => kind === "boundary");
  }

  /** Reads the conditions of a field or derived value, and so refuses any that are wrong. */
  check(holder: Term): (side: Side) => Condition | undefined {
    const boundaries = boundariesOf(holder);
    const reader =
      this.readers.get(boundaries) ?? readConditions({ grid: this.grid, rank: holder.rank, boundaries }, this.catalog);
    this.readers.set(boundaries, reader);
    return reader;
  }

  private own(holder: Term, side: Side): Condition {
    const condition = this.check(holder)(side);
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
        const condition = this.check(holder)(side);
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
      const kind = this.check(owner)(side)?.kind;
      return kind?.slips || (isCurl && kind?.outside === "mirror");
    });
  }

  /** The sides through which nothing of a field passes. */
  closedSides(owner?: Term): Side[] {
    return owner ? this.sides.filter((side) => this.check(owner)(side)?.kind.closed === true) : [];
  }

  /** The sides through which the flux of something of a given rank is zero. A mirror keeps all of a scalar's. */
  closedTo(closing: Closing | undefined, rank: number): Side[] {
    if (!closing) return [];
    const isClosed = (owner: Term, side: Side): boolean => {
      const kind = this.check(owner)(side)?.kind;
      return Boolean(kind?.closed || (kind?.slips && rank === 0));
    };
    const owners = [closing.owner, ...(closing.partners ?? [])];
    return this.sides.filter((side) => owners.every((owner) => isClosed(owner, side)));
  }
}
