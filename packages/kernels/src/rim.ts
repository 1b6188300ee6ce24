// A region may have a rim: points whose neighbours do not all lie at fixed offsets. The kernel sweeps its boxes as if there were
// none, and the rim is worked out a second time, from copies of what each of its points reads.
import { apply, type Expr, select, substitute } from "@fluxfold/symbolic";
import { accessOf, type Kernel, type Rim, type RimPoints, readsOf, Stage, Store, shift, stage } from "./program.js";

/** A table that only the rim reads. Its entries are a plain list, which the rim knows its way in. */
export class RimTable extends Store {
  constructor(
    components: number,
    length: number,
    initial: Float64Array | undefined,
    /** What stands for it at the points that have more clearance than `reach`. */
    readonly elsewhere: Expr,
    readonly reach: number,
  ) {
    super(components, { strides: [0, 0, 0], origin: 0, length }, initial);
  }

  override varies(): boolean {
    return true;
  }

  override get isNumbers(): boolean {
    return false;
  }
}

/** A function that gives expressions as they are away from the rim. */
export function offRim(): (expr: Expr) => Expr {
  const stages = new Map<Stage, readonly Expr[]>();
  const replace: (expr: Expr) => Expr = substitute((leaf) => {
    const { source, component = 0, offset } = accessOf(leaf) ?? {};
    if (source instanceof RimTable && offset) return shift(offset)(source.elsewhere);
    if (!(source instanceof Stage) || !offset) return undefined;
    if (!stages.has(source)) stages.set(source, stage(source.values.map((value) => replace(value))));
    return shift(offset)((stages.get(source) as Expr[])[component]);
  });
  return replace;
}

/** A kernel in two parts. */
export interface Split {
  /** It sweeps the boxes. What it writes on the rim, and where there are no points, means nothing. */
  readonly bulk: Kernel;
  /** Its points have more clearance than this. */
  readonly reach: number;
  readonly points: RimPoints;
}

/** The clearance within which some values meet an inner face. */
export function reachOf(values: readonly Expr[]): number {
  const reaches = readsOf(values).map(
    ({ source, offset }) => Math.max(...offset.map(Math.abs)) + (source instanceof RimTable ? source.reach : 0),
  );
  return reaches.reduce((most, reach) => Math.max(most, reach), 0);
}

export function splitAtRim(kernel: Kernel, rim: Rim): Split {
  const reach = reachOf(kernel.outputs.map(({ value }) => value));
  const plain = offRim();
  const outputs = kernel.outputs.map((output) => ({
    ...output,
    value: output.reduce ? select(apply("less", reach, rim.clearance), plain(output.value), 0) : plain(output.value),
  }));
  return { bulk: { region: { ...kernel.region, rim: undefined }, outputs }, reach, points: rim.pointsWithin(reach) };
}
