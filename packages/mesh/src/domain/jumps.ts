import { type Tensor, TIME, tensors } from "@fluxfold/geometry";
import { dependence, differentiate, div, type Expr, isStep, sorted, triggerOf } from "@fluxfold/symbolic";
import type { Domain } from "./domain.js";

/** Points to an axis at which jumps are looked for, by the number of axes with cells. */
const LATTICE = [0, 4096, 128, 24];

/** Pairs of neighbouring points along each axis, over the whole grid. */
function* neighbours(domain: Domain): Generator<readonly [number[], number[]]> {
  const { resolved, panels, reference } = domain;
  const count = Math.ceil(LATTICE[resolved.length] / Math.max(panels.length / 6, 1) ** (1 / resolved.length));
  for (const [panel, { axes }] of panels.entries()) {
    const at = (a: number, i: number): number => axes[a].atShare((i + 0.4142) / count);
    for (let n = 0; n < count ** resolved.length; n++) {
      const indices = resolved.map((_, k) => Math.floor(n / count ** k) % count);
      const point = [...reference, panel, domain.chart.time];
      for (const [k, a] of resolved.entries()) point[a] = at(a, indices[k]);
      for (const [k, a] of resolved.entries()) if (indices[k] > 0) yield [point.with(a, at(a, indices[k] - 1)), point];
    }
  }
}

/** A place where a formula jumps; with `normalOnly`, where the part of its last index across the jump does. */
export function findJump(domain: Domain, tensor: Tensor, normalOnly = false): number[] | undefined {
  const { chart } = domain;
  const { coordinates, duals } = chart.forms;
  const steps = sorted(tensor.components)
    .filter(isStep)
    .filter(dependence((leaf) => coordinates.includes(leaf)));
  if (
    steps.length === 0 ||
    sorted(tensor.components).some((node) => node.op === "variable" && ![...chart.parts.variables, TIME].includes(node))
  )
    return undefined;
  const partOf = (step: Expr): Tensor => {
    const across = tensors.sum(
      duals.map((dual, a) => tensors.scale(tensors.vector(dual), differentiate(triggerOf(step), coordinates[a]))),
    );
    return normalOnly ? tensors.dot(tensor, tensors.scale(across, div(1, tensors.norm(across)))) : tensor;
  };
  const switches = chart.compile([...steps, tensors.norm(tensor)]);
  const parts = steps.map((step) => chart.compile(partOf(step).components));
  let size = 0;
  let worst: { jump: number; point: number[] } | undefined;
  for (const pair of neighbours(domain)) {
    const [before, after] = pair.map((point) => switches(point).slice());
    if (Number.isFinite(after[steps.length])) size = Math.max(size, after[steps.length]);
    for (let n = 0; n < steps.length; n++) {
      if (before[n] === after[n]) continue;
      let [low, high] = pair;
      for (let halving = 0; halving < 40; halving++) {
        const middle = low.map((q, a) => (q + high[a]) / 2);
        if (switches(middle)[n] === before[n]) low = middle;
        else high = middle;
      }
      const below = parts[n](low).slice();
      const jump = Math.hypot(...parts[n](high).map((value, c) => value - below[c]));
      if (jump > (worst?.jump ?? 0)) worst = { jump, point: high };
    }
  }
  return worst && worst.jump > 1e-4 * size ? worst.point : undefined;
}
