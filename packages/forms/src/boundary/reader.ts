import { FluxfoldError } from "@fluxfold/errors";
import { cellsOf, describeSide, pointOn, type Side, splitSide } from "@fluxfold/mesh";
import type { Catalog } from "@fluxfold/plugin";
import { checkCounts } from "../terms/read-value.js";
import type { BoundaryCondition, Condition, Holder } from "./boundary.js";
import { choiceAt, entriesOf, type WrittenCondition } from "./entries.js";
import { readCondition } from "./read.js";

/** A condition that holds whatever is written, or one that holds where nothing is. */
export type Implication = { readonly instead: BoundaryCondition } | { readonly otherwise: BoundaryCondition };

/**
 * The conditions of one field or derived value, by side. Its own are checked at once; the default only where it is used,
 * since it need not suit every rank.
 */
export class ConditionReader {
  private readonly own: (side: Side) => WrittenCondition[] | undefined;
  private readonly fallback: (side: Side) => WrittenCondition[] | undefined;
  private readonly byEntry = new Map<WrittenCondition, Condition>();
  private readonly bySide = new Map<Side, Condition | undefined>();

  constructor(
    private readonly holder: Holder,
    private readonly catalog: Catalog,
    private readonly implied?: (side: Side) => Implication,
  ) {
    const { grid, boundaries } = holder;
    this.own = entriesOf(boundaries.own, boundaries.path, holder, catalog);
    this.fallback = entriesOf(implied ? undefined : boundaries.fallback, ["boundary"], holder, catalog);
    const sides = grid.sides.filter((side) => side.kind === "boundary" && this.own(side));
    for (const side of sides.flatMap((whole) => this.split(whole))) this.written(side);
    for (const entry of sides.flatMap((side) => this.own(side) ?? [])) this.read(entry);
  }

  private entriesOn(side: Side): WrittenCondition[] | undefined {
    return this.own(side) ?? this.fallback(side);
  }

  private read(entry: WrittenCondition): Condition {
    if (!this.byEntry.has(entry)) this.byEntry.set(entry, readCondition(entry, this.holder, this.catalog));
    return this.byEntry.get(entry) as Condition;
  }

  /** A side in parts that each have one condition. */
  split(side: Side): Side[] {
    const entries = side.kind === "boundary" ? this.entriesOn(side) : undefined;
    if (!entries?.some(({ holdsAt }) => holdsAt)) return [side];
    return splitSide(this.holder.grid, side, (point) => String(choiceAt(entries, point)));
  }

  /** The condition that is written for a side, or for a part of one that `split` has made. */
  written(side: Side): Condition | undefined {
    const { grid, boundaries } = this.holder;
    const entries = this.entriesOn(side);
    if (!entries) return undefined;
    const path = entries[0]?.path.slice(0, -1) ?? boundaries.path;
    if (this.split(side).length > 1)
      throw new FluxfoldError(`the parts of ${side.name} are new to this run; use evaluate, or report the value`, {
        path,
      });
    const point = pointOn(grid, side);
    const entry = entries[choiceAt(entries, point)];
    if (!entry) {
      const cause = `no part covers the face of ${describeSide(grid, side)} at ${grid.chart.describePoint(point)}`;
      throw new FluxfoldError(`${cause}; end the list with a condition that has no where`, { path });
    }
    const condition = this.read(entry);
    const faces = side.patches.reduce((count, patch) => count + cellsOf(patch), 0);
    checkCounts(condition.samples, faces, `the side ${side.name} has ${faces} faces`);
    return condition;
  }

  private find(side: Side): Condition | undefined {
    const implication = this.implied?.(side);
    const fromRule = (condition: BoundaryCondition): Condition =>
      this.read({ condition, path: this.holder.boundaries.path });
    if (implication && "instead" in implication) return fromRule(implication.instead);
    return this.written(side) ?? (implication && fromRule(implication.otherwise));
  }

  /** Whether the holder has a condition of its own there, and does not take the default. */
  isOwn(side: Side): boolean {
    return this.own(side) !== undefined;
  }

  /** Whether a solver has set the condition there, whatever is written. */
  isImplied(side: Side): boolean {
    return "instead" in (this.implied?.(side) ?? {});
  }

  /** The condition that holds there. */
  on(side: Side): Condition | undefined {
    if (!this.bySide.has(side)) this.bySide.set(side, this.find(side));
    return this.bySide.get(side);
  }
}
