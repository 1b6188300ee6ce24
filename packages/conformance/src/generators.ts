import {
  type Boundary,
  type BoundaryCondition,
  curl,
  Field,
  type FieldOptions,
  known,
  type Rank,
  randomNumbers,
  type Term,
  tensorOf,
} from "@fluxfold/forms";
import { type ChartFormulas, tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { randomData } from "@fluxfold/runtime";
import { differentiate, div, type Expr, mul, neg, ONE, sub, sum, ZERO } from "@fluxfold/symbolic";
import fc from "fast-check";
import { smoothScalar } from "./smooth.js";

/** A recipe that does not depend on the grid, so that the two can shrink separately. `on` makes the thing itself. */
export interface Drawn<T, Args extends unknown[] = []> {
  /** Makes it on a grid. */
  on(grid: Grid, ...args: Args): T;
}

/** A smaller seed is no simpler, so seeds do not shrink. */
export const seeds = (): fc.Arbitrary<number> => fc.noShrink(fc.nat(9999));

/** Rough fields with frame components between 0 and 1: noise, or jumps between the two ends. Both set limiters to work. */
export function fields(): fc.Arbitrary<Drawn<Field, [rank: Rank, options?: Pick<FieldOptions, "name" | "boundary">]>> {
  return fc.record({ seed: seeds(), jumps: fc.boolean() }).map((recipe) => ({
    ...recipe,
    on(grid, rank, { name = "f", boundary } = {}) {
      const data = randomData(grid, rank, { seed: recipe.seed });
      if (recipe.jumps) for (const values of data.components) values.set(values.map(Math.round));
      return new Field(data, name, { own: boundary, path: [name, "boundary"], names: new Map() });
    },
  }));
}

export function drawsFrom(seed: number): () => number {
  const stream = randomNumbers({ seed });
  let count = 0;
  return () => stream(count++);
}

/** A curl, from v^a = e^abc d_b A_c / sqrt(g). In one dimension only a flow of 1 / sqrt(g) has no divergence. If it `isOpen`, it crosses the boundaries. */
export function solenoidalFlow(grid: Grid, draw: () => number, isOpen = false): Term<1> {
  const { dimension, forms, panels } = grid.chart;
  if (dimension === 2 && grid.topology.orientations)
    return curl(known(tensors.of(smoothScalar(grid, draw, isOpen ? "open" : "flat")), "a stream function", grid));
  // Without an orientation there is no curl, but a stream function that vanishes at the joins still gives a flow.
  const stream = dimension === 2 && smoothScalar(grid, draw, isOpen ? "open" : "flat");
  const potential = forms.coordinates.map(() => smoothScalar(grid, draw, isOpen ? "open" : "flat"));
  const slope = (c: number, b: number): Expr => differentiate(potential[c % 3], forms.coordinates[b % 3]);
  // Panels have no coordinates in common, so there the potential is the sum of f_i grad(x_i).
  const weights = panels > 1 ? forms.jacobian : undefined;
  const change = (c: number, b: number): Expr =>
    weights ? sum(weights.map((row, i) => mul(slope(i, b), row[c % 3]))) : slope(c, b);
  const curled = (): Expr[] =>
    dimension === 1 ? [ONE] : [0, 1, 2].map((a) => sub(change(a + 2, a + 1), change(a + 1, a + 2)));
  const density = stream
    ? [differentiate(stream, forms.coordinates[1]), neg(differentiate(stream, forms.coordinates[0]))]
    : curled();
  const contravariant = tensors.vector(density.map((part) => div(part, forms.volumeElement)));
  return known(tensors.transform(contravariant, grid.chart.toFrame("contravariant")), "a solenoidal flow", grid);
}

/** Smooth flows with no divergence. In two and three dimensions they do not cross the boundaries. */
export function solenoidalFlows(): fc.Arbitrary<Drawn<Term<1>>> {
  return fc
    .record({ seed: seeds() })
    .map((recipe) => ({ ...recipe, on: (grid) => solenoidalFlow(grid, drawsFrom(recipe.seed)) }));
}

/** A flow that also crosses the boundaries, at about the same speed. */
export function withCrossFlow(flow: Term<1>, grid: Grid): Term<1> {
  const speed = grid.chart.compile([tensors.norm(tensorOf(flow))]);
  const typical = sum(grid.probes.map((point) => speed(point)[0] / grid.probes.length));
  const drift = grid.axes.map((_, a) =>
    grid.sides.some((side) => side.axis === a && side.kind === "boundary") ? typical : ZERO,
  );
  return flow.plus(known<1>(tensors.vector(drift), "a drift", grid));
}

/** A tensor with every component equal to `value`, as nested lists. */
function filled(grid: Grid, rank: number, value: number): number | unknown[] {
  return rank === 0 ? value : grid.axes.map(() => filled(grid, rank - 1, value));
}

const KINDS = ["no-flux", "outflow", "value", "derivative", "robin"] as const;

/** A condition for each side, from among `kinds`, with data between 0 and 1. */
export function boundaries(
  kinds: readonly (typeof KINDS)[number][] = KINDS,
): fc.Arbitrary<Drawn<Boundary, [rank: Rank]>> {
  const side = fc.tuple(
    fc.constantFrom(...kinds),
    fc.nat(4).map((quarters) => quarters / 4),
  );
  return fc.array(side, { minLength: 6, maxLength: 6 }).map((sides) => ({
    sides: sides
      .map(([kind, size]) => (kind === "no-flux" || kind === "outflow" ? kind : `${kind} ${size}`))
      .join("; "),
    on(grid, rank) {
      const conditionOf = ([kind, size]: (typeof sides)[number]): BoundaryCondition => {
        const value = filled(grid, rank, size) as number;
        return kind === "robin"
          ? { robin: { coefficient: 1, value } }
          : kind === "value" || kind === "derivative"
            ? { [kind]: value }
            : kind;
      };
      const open = grid.sides.filter(({ kind }) => kind === "boundary");
      return open.length === 0
        ? "no-flux"
        : Object.fromEntries(open.map((entry, i) => [entry.name, conditionOf(sides[i % sides.length])]));
    },
  }));
}

/**
 * Skewed, curved charts of flat space, of either handedness and any size. Each repeats over 0 to 1 along every axis. If they are
 * `moving`, they drift while a wave runs through them, and never fold.
 */
export function warpedCharts(
  dimension: 1 | 2 | 3,
  options: { readonly moving?: boolean } = {},
): fc.Arbitrary<ChartFormulas> {
  const coordinates = ["a", "b", "c"].slice(0, dimension);
  const warp = fc.tuple(fc.integer({ min: -4, max: 4 }), fc.nat(6), fc.integer({ min: -2, max: 2 }));
  return fc
    .tuple(
      fc.array(warp, { minLength: dimension, maxLength: dimension }),
      fc.constantFrom(1, -1),
      fc.constantFrom(1, 1e-6, 6e6),
    )
    .map(([warps, sign, size]) => ({
      coordinates,
      embedding: warps.map(([bend, phase, shear], i) => {
        const own = coordinates[i];
        const next = coordinates[(i + 1) % dimension];
        const [drift, travel] = options.moving ? [` + t/${4 + i}`, ` + ${2 + i}*t`] : ["", ""];
        return `${i === 0 ? sign * size : size}*(${own} + ${shear / 10}*${next}${drift} + ${bend / 100}*sin(2*pi*${next} + ${phase}${travel})*cos(2*pi*${own}))`;
      }),
      sample: Object.fromEntries(coordinates.map((name) => [name, [0, 1] as const])),
    }));
}
