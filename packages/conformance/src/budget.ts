// What a rate adds to each cell. The laws of conservation are statements about these gains.
import { type Boundary, type Field, type Rank, Term } from "@fluxfold/forms";
import { transformComponents } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import type { SchemeOptions } from "@fluxfold/operators";
import type { Runtime } from "@fluxfold/runtime";
import type { RateFunction } from "@fluxfold/solvers";
import { faceGeometryOf } from "./face-geometry.js";
import { type Arrays, contextOf, fieldWith, type OperatorContext, readArrays, readResult } from "./user-operator.js";
import { type Values, valueAt } from "./values.js";

export interface RateClaim {
  readonly rank: Rank;
  readonly boundary: Boundary;
  readonly isOpen: boolean;
  readonly scheme?: SchemeOptions;
  rate(field: Field, context: OperatorContext): Term | Arrays;
  outflow?(field: Field, context: OperatorContext): Arrays;
}

/** Calls `onRead` whenever a property of an object is read. */
function watch<T extends object>(target: T, key: keyof T, onRead: () => void): T {
  const value = target[key];
  const get = (): T[keyof T] => {
    onRead();
    return value;
  };
  return Object.defineProperty(target, key, { get });
}

export class Budget {
  private readonly context: OperatorContext;
  private compiled?: RateFunction;

  constructor(
    private readonly runtime: Runtime,
    private readonly claim: RateClaim,
    readonly grid: Grid,
    flow: Term<1>,
  ) {
    this.context = contextOf(grid, flow, claim.isOpen);
  }

  get rank(): number {
    return this.claim.rank;
  }

  private fieldOf(values: Values): Field {
    return fieldWith(this.grid, this.rank, values, this.claim.boundary);
  }

  /** A term that was built without a look at the values or the time serves for all others, and is compiled once. */
  rate(values: readonly Float64Array[], time: number): readonly Float64Array[] {
    if (this.compiled) return this.compiled(values, time);
    const { claim, grid, rank } = this;
    let hasLooked = false;
    const note = (): void => {
      hasLooked = true;
    };
    const field = watch(this.fieldOf(values), "data", note);
    const result = readResult(
      claim.rate(field, watch({ ...this.context, time }, "time", note)),
      "the rate",
      grid,
      rank,
    );
    if (!(result instanceof Term)) return result;
    const isGeneral = !hasLooked;
    const compiled = this.runtime.rateOf(result, field, claim.scheme);
    if (isGeneral) this.compiled = compiled;
    return compiled(values, time);
  }

  /** Volume times rate, plus what is said to leave through the cell's faces on the boundary. */
  gains(values: readonly Float64Array[], time: number): Float64Array[] {
    const { claim, grid, rank } = this;
    const { volumes } = grid;
    const gains = this.rate(values, time).map((part) => part.slice());
    for (const part of gains) for (let cell = 0; cell < part.length; cell++) part[cell] *= volumes[cell];
    if (!claim.outflow) return gains;
    const faces = faceGeometryOf(grid);
    const stated = claim.outflow(this.fieldOf(values), { ...this.context, time });
    const outflow = readArrays(stated, "the outflow", grid, rank, faces.count);
    for (const [f, cell] of faces.left.entries()) {
      if (faces.right[f] >= 0) continue;
      const atFace = valueAt(outflow, f);
      const atCell = rank === 0 ? atFace : transformComponents(atFace, rank, faces.toLeft[f], grid.chart.dimension);
      for (const [c, part] of gains.entries()) part[cell] += atCell[c];
    }
    return gains;
  }
}
