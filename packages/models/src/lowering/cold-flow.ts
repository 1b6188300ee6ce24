// Where a flow is far faster than its sound, the heat is a small difference of large energies. The pressure then comes
// from an entropy that the mass carries (Ryu, Ostriker, Kang and Cen 1993). The total energy stays exact beside it, and
// sets the entropy anew wherever it can be trusted, which includes every shock.

import { tensorOf } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { cellAt } from "@fluxfold/operators";
import type { Watch } from "@fluxfold/solvers";
import { apply, differentiate, div, dot, type Expr, max, min, mul, select, sqrt, substitute } from "@fluxfold/symbolic";
import type { Equations } from "../equations.js";
import { COLD_MACH_NUMBER, speedsOf } from "../initial-state.js";
import type { Setting } from "./setting.js";
import type { Values } from "./states.js";

/** Sound must be this many times faster than the change of velocity from cell to cell. */
const RESOLUTION = 10;
/** A shock compresses by this fraction of the sound speed from cell to cell, and has this ratio of sound speeds round it. */
const COMPRESSION = 0.1;
const JUMP = 1.04;
/** Without an entropy, a run is warned of once this fraction of its cells expands faster than a third of its sound speed. */
const COLD_FRACTION = 0.01;

type Entropy = NonNullable<Equations["entropy"]>;

/** The change of velocity from cell to cell: its size, and its sum along the normals. */
function strainOf({ lowering, equations, states, cells }: Setting): { size: Expr; expansion: Expr } {
  const { geometry, grid } = lowering;
  const { state, physics } = equations;
  const { momentum = "", carrier = "" } = physics.model;
  const velocity = states.at(cells)(state[momentum].over(state[carrier]));
  const changes = grid.resolved.map((axis) => {
    const [below, above] = [-1, 1].map((steps) => geometry.fetch(velocity, axis, cellAt(steps), cellAt(0)));
    return tensors.scale(tensors.sub(above, below), 0.5);
  });
  return {
    size: sqrt(tensors.sum(changes.map((change) => tensors.dot(change, change))).components[0]),
    expansion: tensors.sum(changes.map((change, n) => tensors.dot(change, geometry.normal(grid.resolved[n], {}))))
      .components[0],
  };
}

function speedsAt({ lowering, equations, states }: Setting, values: Values): { sound: Expr; flow: Expr } {
  const { sound, flow } = speedsOf(equations.physics, states.state(values), lowering.grid);
  return { sound: tensorOf(sound).components[0], flow: tensorOf(flow).components[0] };
}

/** The entropy density after a stage: that of the total energy where the gas is warm or shocked, and else as it is. */
export function settledEntropy(setting: Setting, { field, ofConserved }: Entropy): Tensor {
  const { lowering, states, cells } = setting;
  const { geometry, grid } = lowering;
  const fromFields = states.at(new Map());
  const renewed = fromFields(ofConserved);
  const { size, expansion } = strainOf(setting);
  const { sound, flow } = speedsAt(setting, new Map([[field, renewed]]));
  const isWarm = apply("less", max(div(flow, COLD_MACH_NUMBER), mul(RESOLUTION, size)), sound);

  const own = speedsAt(setting, cells).sound;
  const round = grid.resolved.flatMap((axis) => [-1, 1].map((steps) => geometry.shift(own, axis, steps)));
  const hasJump = apply("less", mul(JUMP, round.reduce(min)), round.reduce(max));
  const isShocked = select(apply("less", expansion, mul(-COMPRESSION, own)), hasJump, 0);
  const kept = fromFields(field);
  const heated = tensors.of(max(renewed.components[0], kept.components[0]));
  return tensors.select(isWarm, renewed, tensors.select(isShocked, heated, kept));
}

/** The rate of the entropy density that the other fields' further rates bring about, by the chain rule. */
export function entropyRate(setting: Setting, { ofConserved }: Entropy, rates: readonly Tensor[]): Tensor {
  const { lowering, equations, states, cells } = setting;
  const { conserved, state } = equations;
  const unknowns = conserved.map(({ rank }) => lowering.geometry.unknown(rank));
  const [density] = states.at(new Map(conserved.map((field, f) => [field, unknowns[f]])))(ofConserved).components;
  const leaves = unknowns.flatMap(({ components }) => components);
  const values = conserved.flatMap(({ name }) => states.at(cells)(state[name]).components);
  const atState = substitute((leaf) => values[leaves.indexOf(leaf)]);
  const slopes = leaves.map((leaf) => atState(differentiate(density, leaf)));
  return tensors.of(
    dot(
      slopes,
      rates.flatMap(({ components }) => components),
    ),
  );
}

/** For a run without an entropy, the watch for cells that would need one. */
export function coldWatch(setting: Setting): Watch {
  const { sound, flow } = speedsAt(setting, setting.cells);
  const isFast = apply("less", mul(COLD_MACH_NUMBER, sound), flow);
  const cause = `the flow expands at a Mach number above ${COLD_MACH_NUMBER}, where errors of the kinetic energy spoil the pressure`;
  return {
    test: mul(isFast, apply("less", sound, mul(3, strainOf(setting).expansion))),
    code: "cold-flow",
    fraction: COLD_FRACTION,
    describe: (where) => `${where}, ${cause}; set dual-energy: true in the model`,
  };
}
