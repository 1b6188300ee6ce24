// A region may have a rim: points whose neighbours do not all lie at fixed offsets. The kernel sweeps its boxes as if there were
// none, and the rim is worked out a second time, from copies of what each of its points reads.
import { type Expr, select, substitute } from "@fluxfold/symbolic";
import { accessOf, type Kernel, type Rim, type RimPoints, readsOf, Stage, Store, shift, stage } from "./program.js";

/** A table that only the rim reads. Its entries are a plain list, which the rim knows its way in. */
export class RimTable extends Store {
  constructor(
    components: number,
    length: number,
    initial: Float64Array | undefined,
    /** What stands for it away from the rim. */
    readonly elsewhere: Expr,
    /** The direction in which it tells of its surroundings, and the offsets in that of the cells which it stands for. */
    readonly depends?: { readonly slot: number; readonly cells: readonly [first: number, last: number] },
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
  /** How far its stencils reach in each direction. */
  readonly reach: readonly number[];
  readonly points: RimPoints;
}

function reachOf(values: readonly Expr[]): number[] {
  const reach = [0, 0, 0];
  for (const { source, offset } of readsOf(values)) {
    const depends = source instanceof RimTable ? source.depends : undefined;
    if (depends)
      for (const cell of depends.cells)
        reach[depends.slot] = Math.max(reach[depends.slot], Math.abs(offset[depends.slot] + cell));
    // A plain table is right at any offset.
    else if (!source.initial)
      for (const [slot, steps] of offset.entries()) reach[slot] = Math.max(reach[slot], Math.abs(steps));
  }
  return reach;
}

export function splitAtRim(kernel: Kernel, rim: Rim): Split {
  const reach = reachOf(kernel.outputs.map(({ value }) => value));
  const plain = offRim();
  const outputs = kernel.outputs.map((output) => ({
    ...output,
    value: output.reduce ? select(rim.isClear(reach), plain(output.value), 0) : plain(output.value),
  }));
  return { bulk: { region: { ...kernel.region, rim: undefined }, outputs }, reach, points: rim.pointsWithin(reach) };
}
