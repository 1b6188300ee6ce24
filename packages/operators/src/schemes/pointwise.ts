// The pointwise form: operators are expanded by the product rule into partial derivatives of frame components and
// connection terms, and the partial derivatives become central differences. It conserves nothing.
import { type Atom, exactly, isNumber, passesNormalPart } from "@fluxfold/forms";
import { covariantGradient, type Tensor, tensors, turn } from "@fluxfold/geometry";
import { differentiate, differentiator, type Expr, ONE, substitute, variable, ZERO } from "@fluxfold/symbolic";
import { centreDerivative, faceDerivative, innerDerivative, inverseSpan } from "../discrete/differences.js";
import { cellAt, faceAt } from "../discrete/geometry.js";
import { Stored } from "../discrete/stored.js";
import type { Context } from "./context.js";

/** A partial derivative of one component of a stored tensor, along none, one or two axes. */
interface Jet {
  readonly stored: Stored;
  readonly component: number;
  readonly axes: readonly number[];
}

/** Differences of carried neighbours are covariant derivatives, so the connection is taken off them again. */
function partial(context: Context, stored: Stored, axes: readonly number[]): Tensor {
  const { geometry, grid, sampler } = context;
  const { connection, coordinates } = grid.chart.forms;
  const { values } = stored;
  const [a, b] = axes;
  if (a === undefined) return values;
  const turned = (tensor: Tensor, axis: number): Tensor =>
    tensor.rank === 0 ? tensors.scale(tensor, 0) : turn(tensor, geometry.connection(axis, {}));
  const first = tensors.sub(centreDerivative(geometry, values, a), turned(values, a));
  if (b === undefined) return first;
  if (b !== a) {
    const ends = grid.sides.filter((side) => side.axis === b && side.kind !== "periodic");
    return tensors.sub(innerDerivative(Stored.of(context, first, {}), b, ends), turned(first, b));
  }
  const [lower, upper] = [0, 1].map((end) =>
    geometry.fetch(faceDerivative(geometry, values, a), a, faceAt(end), cellAt(0)),
  );
  const second = tensors.scale(tensors.sub(upper, lower), inverseSpan(geometry, a));
  if (values.rank === 0) return second;
  const change = sampler.sample(
    turn(
      values,
      connection[a].map((row) => row.map((entry) => differentiate(entry, coordinates[a]))),
    ),
    {},
    "the connection",
  );
  return [change, tensors.scale(turned(first, a), 2), turned(turned(values, a), a)].reduce(tensors.sub, second);
}

export function pointwise(context: Context, root: Atom): Tensor {
  const { grid } = context;
  const { forms } = grid.chart;
  const jets = new Map<Expr, Jet>();
  const families = new Map<Stored, Map<string, Expr[]>>();
  const jetsOf = (stored: Stored, axes: readonly number[]): Expr[] => {
    const family = families.get(stored) ?? new Map<string, Expr[]>();
    const symbols = family.get(axes.join()) ?? stored.values.components.map(() => variable("jet"));
    for (const [component, symbol] of symbols.entries()) jets.set(symbol, { stored, component, axes });
    families.set(stored, family.set(axes.join(), symbols));
    return symbols;
  };
  const along = grid.axes.map(({ symmetric }, axis) =>
    differentiator((leaf) => {
      const jet = jets.get(leaf);
      if (!jet) return leaf === forms.coordinates[axis] ? ONE : ZERO;
      return symmetric ? ZERO : jetsOf(jet.stored, [...jet.axes, axis].sort())[jet.component];
    }),
  );
  const gradient = (tensor: Tensor): Tensor =>
    covariantGradient(forms, tensor, (component, axis) => along[axis](component));
  const given = (atom: Atom): Tensor | undefined => {
    if (isNumber(atom) || atom.kind === "supplied") return context.atCells(atom.symbols);
    if (atom.kind !== "held" && atom.kind !== "measure" && (atom === root || atom.derivatives <= 1)) return undefined;
    const normalSuffices = root.kind === "divergence" && root.derivatives === 1 && passesNormalPart(root.flux, atom);
    if (!normalSuffices) context.conditions.needWhole(atom.symbols);
    return { rank: atom.rank, components: jetsOf(context.stored(atom.symbols), []) };
  };
  const expanded = exactly(grid, { given, gradient })(root.symbols);

  const partials = new Map<Expr[], Tensor>();
  const differences = substitute((leaf) => {
    const jet = jets.get(leaf);
    if (!jet) return undefined;
    const key = jetsOf(jet.stored, jet.axes);
    if (!partials.has(key)) partials.set(key, partial(context, jet.stored, jet.axes));
    return partials.get(key)?.components[jet.component];
  });
  return context.sampler.sample(tensors.map(expanded, differences), {}, root.label);
}
