import { dependence, type Expr, FUNCTIONS, leavesOf, sorted } from "@fluxfold/symbolic";
import { optimise, stagedValues, stagesOf, variesAlongLine } from "./optimise.js";
import { type Access, accessesIn, accessOf, type Kernel, type Output, Stage, Store, targetOf } from "./program.js";
import { lengthOf, widestOf } from "./region.js";

/** What an address may follow: the row i, the line j, the line within its box, and the box's first point k0. */
export const COUNTERS = ["i", "j", "j - j0", "k0"] as const;

/** `stride` times (one of the counters plus `shift`), taken round a ring if `ring` is given. */
export interface Step {
  readonly counter: 0 | 1 | 2 | 3;
  readonly shift: number;
  readonly stride: number;
  readonly ring?: number;
}

/** The start of a line, counted in values from the start of a store or of the thread's scratch space. */
export interface Pointer {
  readonly base: Store | "scratch";
  readonly steps: readonly Step[];
  constant: number;
}

/** A place that is never before its pointer. A `fixed` one stays where it is along the line. */
export interface Slot {
  readonly pointer: number;
  offset: number;
  readonly fixed: boolean;
}

/** A sweep along one line. */
export interface Loop {
  /** It runs once the row counter is this far from the first row, and the line counter this far from the first line. */
  readonly begins: readonly [number, number];
  /** The points that it covers beyond those of the box's line. */
  readonly extra: number;
  /** Its points in each box. */
  readonly counts: readonly number[];
  /** Whether the last vector must leave the entries past the end as they are. */
  readonly masked: boolean;
  readonly pointers: readonly Pointer[];
  readonly reads: ReadonlyMap<Expr, Slot>;
  /** What is computed before the loop, and in it, in order. */
  readonly before: readonly Expr[];
  readonly inside: readonly Expr[];
  readonly writes: readonly { slot: Slot; value: Expr; reduce?: Output["reduce"] }[];
}

export interface Schedule {
  /** The row counter and the line counter start this early, to fill the rings. */
  readonly warmUp: readonly [number, number];
  /** What is computed once, before all loops and in order: the functions of single numbers, such as sin(t). */
  readonly prologue: readonly Expr[];
  readonly loops: readonly Loop[];
  /** Values of scratch space that each thread needs. */
  readonly scratch: number;
}

/** The least and greatest offsets, from the points of the kernel, at which a stage is needed; and its place. */
interface Reach {
  readonly low: number[];
  readonly high: number[];
  /** How many rows, and lines, its oldest value lies behind its newest when it is read. */
  readonly age: number[];
  start: number;
}

const MARGIN = 16;
/** On lines this long it pays to start a stage early, so that its vectors do not straddle cache lines. */
const LONG_LINE = 128;
/** Added to a counter to keep it positive before it is taken round a ring. */
const RING_TURNS = 64;

function reachesOf(outputs: readonly Output[], stages: Map<Stage, number[]>): Map<Stage, Reach> {
  const uses: { source: Stage; low: number[]; high: number[] }[] = [];
  const note = (values: Expr[], reader: Pick<Reach, "low" | "high">): void => {
    for (const { source, offset } of accessesIn(values)) {
      if (source instanceof Stage)
        uses.push({
          source,
          low: offset.map((o, s) => o + reader.low[s]),
          high: offset.map((o, s) => o + reader.high[s]),
        });
    }
  };
  note(
    outputs.map((output) => output.value),
    { low: [0, 0, 0], high: [0, 0, 0] },
  );
  const reaches = new Map<Stage, Reach>();
  for (const [source, components] of [...stages].reverse()) {
    const own = uses.filter((use) => use.source === source);
    const extreme = (pick: typeof Math.min, key: "low" | "high"): number[] =>
      [0, 1, 2].map((s) => pick(...own.map((use) => use[key][s])));
    const low = extreme(Math.min, "low");
    const high = extreme(Math.max, "high");
    const oldest = extreme(Math.min, "high");
    reaches.set(source, { low, high, age: high.map((newest, s) => newest - oldest[s]), start: 0 });
    note(
      components.map((c) => source.values[c]),
      { low, high },
    );
  }
  return reaches;
}

function prologueOf(values: readonly Expr[], outputs: readonly Output[]): Expr[] {
  const written = outputs.map((output) => targetOf(output).source);
  const changes = dependence((leaf) => {
    const source = accessOf(leaf)?.source;
    return !(source instanceof Store) || !source.isNumbers || written.includes(source);
  });
  return sorted(sorted(values).filter((expr) => expr.op in FUNCTIONS && !changes(expr)));
}

export function schedule(kernel: Kernel, lanes: number): Schedule {
  const { region } = kernel;
  const outputs = optimise(kernel.outputs);
  const stages = stagesOf(outputs.map((output) => output.value));
  const reaches = reachesOf(outputs, stages);
  const prologue = prologueOf([...stagedValues(stages), ...outputs.map((output) => output.value)], outputs);
  const width = widestOf(region, 2);
  // An odd number of cache lines to a line of cells keeps the rings from competing for the same cache sets.
  const line = 8 * (Math.ceil((width + 3 * MARGIN) / 8) | 1);
  const linesKept = ({ age, low, high }: Reach): number =>
    age[0] > 0 ? widestOf(region, 1) + high[1] - low[1] : age[1] + 1;
  let scratch = 0;
  for (const [source, components] of stages) {
    const reach = reaches.get(source) as Reach;
    reach.start = scratch;
    scratch += (reach.age[0] + 1) * linesKept(reach) * components.length * line;
  }

  const loopOf = (
    writes: (Omit<Output, "target"> & { target: Access })[],
    { low, high }: Pick<Reach, "low" | "high">,
    isLast: boolean,
  ): Loop => {
    const first = width >= LONG_LINE ? lanes * Math.floor(low[2] / lanes) : low[2];
    const pointers = new Map<unknown, Pointer>();
    const slots: Slot[] = [];
    const slotOf = ({ source, component, offset }: Access): Slot => {
      let [key, distance]: [unknown, number] = [source, 0];
      let pointer: Pointer;
      if (source instanceof Store) {
        const { strides, origin, period } = source.layout;
        // Rows that repeat form a ring, in which each has a pointer of its own.
        const turn = period ? offset[0] + source.lead : 0;
        const steps: Step[] = [
          { counter: 3, shift: first, stride: strides[2] },
          { counter: 0, shift: high[0] + turn + (period ?? 0), stride: strides[0], ring: period },
          { counter: 1, shift: high[1], stride: strides[1] },
        ];
        pointer = {
          base: source,
          steps: steps.filter((step) => step.stride !== 0),
          constant: origin - turn * strides[0],
        };
        if (period) key = source.at(0, [offset[0], 0, 0]);
        distance = source.distance(component, offset);
      } else {
        const reach = reaches.get(source) as Reach;
        const components = stages.get(source) as number[];
        const stride = components.length * line;
        const ring = (counter: 0 | 1, size: number): Step[] => {
          const turn = reach.age[counter] + 1;
          return turn > 1
            ? [{ counter, shift: high[counter] + offset[counter] + RING_TURNS * turn, stride: size, ring: turn }]
            : [];
        };
        const withinPlane: Step = { counter: 2, shift: high[1] + offset[1] - reach.low[1], stride };
        const steps = reach.age[0] > 0 ? [...ring(0, linesKept(reach) * stride), withinPlane] : ring(1, stride);
        pointer = { base: "scratch", steps, constant: MARGIN + first };
        key = JSON.stringify(steps);
        distance = reach.start + components.indexOf(component) * line + offset[2];
      }
      if (!pointers.has(key)) pointers.set(key, pointer);
      slots.push({ pointer: [...pointers.keys()].indexOf(key), offset: distance, fixed: !source.varies(2) });
      return slots[slots.length - 1];
    };
    const values = writes.map((write) => write.value);
    const reads = new Map(leavesOf(values).map((leaf) => [leaf, slotOf(accessOf(leaf) as Access)]));
    const placed = writes.map(({ target, value, reduce }) => ({ slot: slotOf(target), value, reduce }));
    for (const [index, pointer] of [...pointers.values()].entries()) {
      const own = slots.filter((slot) => slot.pointer === index);
      const least = Math.min(...own.map((slot) => slot.offset));
      pointer.constant += least;
      for (const slot of own) slot.offset -= least;
    }
    const varies = variesAlongLine();
    const nodes = sorted(values);
    const extra = high[2] - first;
    const counts = region.boxes.map(([, , inner]) => lengthOf(inner) + extra);
    return {
      begins: [low[0] - high[0], low[1] - high[1]],
      extra,
      counts,
      masked: isLast && counts.some((count) => count % lanes !== 0),
      pointers: [...pointers.values()],
      reads,
      writes: placed,
      before: nodes.filter((expr) => !varies(expr) && !prologue.includes(expr)),
      inside: nodes.filter((expr) => varies(expr)),
    };
  };

  const loops = [...stages].map(([source, components]) => {
    const writes = components.map((component) => ({
      target: { source, component, offset: [0, 0, 0] as const },
      value: source.values[component],
    }));
    return loopOf(writes, reaches.get(source) as Reach, false);
  });
  loops.push(
    loopOf(
      outputs.map((output) => ({ ...output, target: targetOf(output) })),
      { low: [0, 0, 0], high: [0, 0, 0] },
      true,
    ),
  );
  const earliest = (counter: number): number => Math.min(...loops.map((loop) => loop.begins[counter]));
  return { warmUp: [-earliest(0), -earliest(1)], prologue, loops, scratch };
}
