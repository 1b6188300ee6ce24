import { FluxfoldError } from "@fluxfold/errors";
import { tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import type { Catalog } from "@fluxfold/plugin";
import { type Boundaries, type Condition, readConditions } from "../boundary/read.js";
import type { Field } from "../terms/field.js";
import { known, type Term } from "../terms/term.js";
import { faceRule, fromCondition, homogeneous } from "./ghosts.js";
import type { Lowering } from "./lowering.js";
import type { Closure } from "./stored.js";

/** The boundary conditions of a field, or of a derived value that has some. */
export function ownBoundaries(term: Term): Boundaries | undefined {
  const { operation } = term;
  return operation.kind === "field"
    ? (term as Field).boundaries
    : operation.kind === "derived"
      ? operation.boundaries
      : undefined;
}

/** The outermost parts of a term that have conditions of their own. */
function holdersIn(term: Term, seen = new Set<Term>()): Term[] {
  if (seen.has(term)) return [];
  seen.add(term);
  return ownBoundaries(term) ? [term] : term.args.flatMap((arg) => holdersIn(arg, seen));
}

/** Decides which boundary condition holds for each term on each side. */
export class Closures {
  private readonly readers = new Map<Term, (side: Side) => Condition | undefined>();

  constructor(
    private readonly lowering: Lowering,
    private readonly catalog: Catalog,
  ) {}

  /** Reads the conditions of a field or derived value, and so refuses any that are wrong. */
  check(holder: Term): (side: Side) => Condition | undefined {
    const reader =
      this.readers.get(holder) ??
      readConditions(
        { grid: this.lowering.grid, rank: holder.rank, boundaries: ownBoundaries(holder) as Boundaries },
        this.catalog,
      );
    this.readers.set(holder, reader);
    return reader;
  }

  private condition(holder: Term, side: Side): Condition {
    const condition = this.check(holder)(side);
    if (condition) return condition;
    const reason = `${holder.label} needs a boundary condition at ${side.name}, such as no-flux or {value: 0}`;
    throw new FluxfoldError(reason, { path: ownBoundaries(holder)?.path });
  }

  of(term: Term, side: Side): Closure {
    const { lowering } = this;
    if (ownBoundaries(term)) return fromCondition(lowering, this.condition(term, side), side);
    const givesFlux = (holder: Term): boolean => this.condition(holder, side).kind.outside !== "value";
    if (term.derivatives <= 1)
      return faceRule(lowering, term, side, term.derivatives === 0 && holdersIn(term).some(givesFlux));
    // A second derivative has no value on the boundary that follows from the fields. It needs a condition of its own, and
    // only one without data can mean the same for it as for them.
    const zero = known(tensors.zero(term.rank, lowering.grid.chart.dimension), "0", lowering.grid);
    const inherited = holdersIn(term).map((holder) => homogeneous(this.condition(holder, side), zero));
    const [first] = inherited;
    if (first && inherited.every((condition) => condition?.kind === first.kind))
      return fromCondition(lowering, first, side);
    const reason = `${term.label} is differentiated, so it needs a boundary condition of its own at ${side.name}`;
    throw new FluxfoldError(`${reason}; make it a derived value and give it one`, { path: term.path });
  }

  /** Refuses a term whose whole value on the boundary is needed, where a condition gives only its normal part. */
  needWhole(term: Term): void {
    for (const holder of holdersIn(term)) {
      for (const side of this.lowering.grid.sides.filter(({ kind }) => kind === "boundary")) {
        const condition = this.check(holder)(side);
        if (!condition?.kind.normalOnly || term.derivatives > 1) continue;
        const reason = `${condition.kind.name} gives only the normal part of ${holder.label} at ${side.name}, which serves div`;
        throw new FluxfoldError(`${reason}; here its whole value is needed, so use value or derivative`, {
          path: condition.path,
        });
      }
    }
  }

  /** Whether nothing crosses a side, because all the fields in one of the terms say so. */
  closes(side: Side, terms: readonly Term[]): boolean {
    const isClosed = (holder: Term): boolean => this.check(holder)(side)?.kind.closed === true;
    return (
      side.kind === "boundary" && terms.some((term) => holdersIn(term).length > 0 && holdersIn(term).every(isClosed))
    );
  }
}
