// A motion that is no sum of products f(t) g is integrated by rules, and can hide a fold from a survey. So each step is checked: that
// every cell keeps a volume, and that its faces sweep what it gains.

import type { Store } from "@fluxfold/kernels";
import { type Plan, SPAN, type Span, sweptByFaces } from "@fluxfold/operators";
import { abs, div, type Expr, mul, sub, ZERO } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";

/** What has been found of a step. */
interface Verdict {
  readonly folds: boolean;
  /** The greatest fraction of a cell's volume that its faces do not account for. */
  readonly defect: number;
}

export class VolumeCheck {
  readonly plan: Plan;
  private readonly maxima: Store;

  private constructor(
    private readonly discretisation: Discretisation,
    values: readonly Expr[],
  ) {
    const { lowering } = discretisation;
    this.maxima = lowering.geometry.rowStore(values.length);
    const outputs = values.map((value, n) => ({ target: this.maxima.at(n), value, reduce: "max" as const }));
    this.plan = lowering.plan([lowering.geometry.kernel({}, [], outputs)]);
  }

  /** In a curved space the volumes are never negative, and what the faces do not sweep is the dilation. So none is needed there. */
  static of(discretisation: Discretisation): VolumeCheck | undefined {
    const { geometry } = discretisation.lowering;
    const { moving } = geometry;
    if (!moving || !discretisation.grid.chart.isEuclidean || moving.isSeparable) return undefined;
    const [first, last] = moving.ends;
    const unswept = moving.isSwept ? sub(sub(last, first), div(sweptByFaces(geometry), SPAN.at(2))) : ZERO;
    return new VolumeCheck(discretisation, [mul(-1, last), abs(div(unswept, last))]);
  }

  /** The runner must be within the span. */
  judge({ from }: Span): Verdict {
    this.discretisation.run(this.plan, from);
    const [lack, defect] = this.discretisation.runner.maxima(this.maxima);
    return { folds: lack > 0, defect };
  }
}
