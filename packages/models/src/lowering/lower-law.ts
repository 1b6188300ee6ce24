// A law's rates: the Riemann solver takes the waves, and all else is lowered as a formula is.

import { UnsupportedCombination } from "@fluxfold/errors";
import { differentiates, type Field, formulaOf, isUniform, outer, type Term } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import {
  type Balance,
  balanceOf,
  cellDivergence,
  centreOverMean,
  centreTerms,
  type Fluxes,
  finishFluxes,
  type Lowering,
  mapFluxes,
  netOutflow,
  type RateParts,
  reconstruct,
  Stored,
  splitRate,
  sumFluxes,
  sumOverFaces,
  type Total,
  upwind,
  zeroDerivative,
} from "@fluxfold/operators";
import type { LoweredLaw, Safeguard } from "@fluxfold/solvers";
import { add, apply, type Expr, max, mul, sub, ZERO } from "@fluxfold/symbolic";
import type { Equations } from "../equations.js";
import type { Model } from "../model.js";
import { rusanov } from "../riemann.js";
import { arraysOf } from "./arrays.js";
import { Atmosphere } from "./atmosphere.js";
import { coldWatch, entropyRate, settledEntropy } from "./cold-flow.js";
import { type Exchange, either, exchange } from "./exchange.js";
import { FaceReconstruction, type FaceValues } from "./face-values.js";
import { areaDefect, checkOrder, wideForces } from "./high-order.js";
import { inKillingForm, sizeOf } from "./killing.js";
import { cellVelocity, sourceOfStretching } from "./moving-faces.js";
import { riseAtRest } from "./rest.js";
import type { Setting } from "./setting.js";
import { States, type Values } from "./states.js";
import { waveRate } from "./wave-rate.js";

/** A model's equilibrium, if its cause is not uniform. */
function equilibriumOf({ physics, state }: Equations): Model["equilibrium"] {
  const { equilibrium } = physics.model;
  const cause = equilibrium && state[equilibrium.parameter];
  return cause && !(formulaOf(cause)?.components.every(isUniform) ?? false) ? equilibrium : undefined;
}

class LawLowering {
  readonly setting: Setting;
  readonly fields: readonly Field[];
  private readonly arrays: ReadonlyMap<Term, Stored>;
  private readonly atmosphere?: Atmosphere;
  private readonly reconstruction: FaceReconstruction;
  private readonly values: FaceValues;
  /** What each field's rate has besides its waves. */
  private readonly further: readonly RateParts[];
  /** At order 4: what the vector areas fail to close by, and what an equilibrium adds to each field. */
  private readonly defect?: Tensor;
  private readonly forces?: readonly Tensor[];
  private waveRate?: Expr;

  constructor(
    private readonly lowering: Lowering,
    private readonly equations: Equations,
  ) {
    const { state, rates, entropy, conserved } = equations;
    const equilibrium = equilibriumOf(equations);
    const levels = equilibrium?.levels(state) ?? {};
    const states = new States(lowering, equations, levels);
    this.arrays = arraysOf(lowering, equations, states, levels, (term, axis) =>
      this.reconstruction.hasProfile(term, axis),
    );
    const cells = new Map([...this.arrays].map(([term, stored]) => [term, stored.values]));
    this.setting = { lowering, equations, states, cells, equilibrium };
    this.atmosphere = Atmosphere.of(lowering, equations, states.at(cells));
    this.reconstruction = new FaceReconstruction(lowering, equations, this.arrays, this.atmosphere);
    this.values = this.reconstruction.values();
    if (lowering.geometry.order.filtersFluxes) {
      this.defect = areaDefect(lowering);
      this.forces = equilibrium && wideForces(this.setting, this.values);
    }
    const further = [...rates.values()].map((rate) => splitRate(lowering, rate));
    if (entropy) {
      const whole = ({ fluxes, source }: RateParts): Tensor =>
        fluxes ? tensors.add(cellDivergence(lowering.geometry, fluxes), source) : source;
      const source = entropyRate(this.setting, entropy, further.slice(0, conserved.length).map(whole));
      const none = tensors.of(ZERO);
      further.push({ source, stiffness: () => ({ all: none, local: none }) });
    }
    this.further = further;
    this.fields = entropy ? [...rates.keys(), entropy.field] : [...rates.keys()];
  }

  /** Not zero on the faces of troubled cells. */
  private marksOf(troubled: Stored): Map<number, Expr> {
    const states = [...reconstruct(this.lowering, [troubled], { scheme: upwind })];
    return new Map(states.map(([axis, [sides]]) => [axis, sides.map((mark) => mark.components[0]).reduce(max)]));
  }

  /** Marked faces take the first-order Rusanov flux, which keeps positivity. */
  private exchanges(marks?: ReadonlyMap<number, Expr>): Map<number, Exchange> {
    const { setting } = this;
    const plain = marks && this.reconstruction.values(upwind);
    const across = (axis: number, sides: readonly Values[]): Exchange => {
      const usual = exchange(setting, axis, sides, this.equations.solver);
      if (!plain || !marks) return usual;
      return either(marks.get(axis) as Expr, exchange(setting, axis, plain.get(axis) as Values[], rusanov), usual);
    };
    return new Map([...this.values].map(([axis, sides]) => [axis, across(axis, sides)]));
  }

  /** For each field, what its waves carry through the faces. At order 4, marked faces go without the filter. */
  private outward(exchanges: ReadonlyMap<number, Exchange>, marks?: ReadonlyMap<number, Expr>): Fluxes["faces"][] {
    const { lowering, equations } = this;
    const closed = lowering.conditions.closedSides(Object.values(equations.primitives)[0]);
    const across = (axis: number): Tensor[] =>
      (exchanges.get(axis) as Exchange).flux.map((flux) =>
        tensors.scale(flux, lowering.geometry.vectorArea(axis).size),
      );
    const usual = finishFluxes(lowering, across, closed);
    if (!marks || !lowering.geometry.order.filtersFluxes) return usual;
    return finishFluxes(lowering, across, closed, { filter: false }).map((raw, f) => {
      const chosen = (axis: number, mark: Expr): Tensor =>
        tensors.select(mark, raw.get(axis) as Tensor, usual[f].get(axis) as Tensor);
      return new Map([...marks].map(([axis, mark]) => [axis, chosen(axis, mark)]));
    });
  }

  /** The terms of a field's waves at the centre. */
  private centre(f: number): Tensor {
    const { rank } = this.fields[f];
    const terms = centreTerms(this.lowering.geometry, rank, () => this.fluxAtCells(f), true);
    return this.defect && rank > 0 ? tensors.sub(terms, tensors.dot(this.fluxAtCells(f), this.defect)) : terms;
  }

  /** What an equilibrium adds to a field in each cell, given its force on each face. */
  private equilibriumSource(f: number, force: (axis: number, end: number) => Tensor, troubled?: Stored): Tensor {
    const { geometry } = this.lowering;
    const narrow = sumOverFaces(geometry, force);
    const total = this.forces ? tensors.select(troubled?.values.components[0] ?? ZERO, narrow, this.forces[f]) : narrow;
    return tensors.scale(total, geometry.inverseVolume);
  }

  /** The flux of a field's waves at the cells. */
  private fluxAtCells(f: number): Tensor {
    const { waves, physics, passive } = this.equations;
    const { states, cells } = this.setting;
    const field = this.fields[f];
    const carried = passive.find((entry) => entry.field === field);
    const flux = carried ? outer(carried.value, waves[physics.model.carrier as string] as Term<1>) : waves[field.name];
    const swept = tensors.outer(this.lowering.atCells(field), cellVelocity(this.setting));
    return tensors.sub(states.at(cells)(flux), swept);
  }

  /** Next to an axis or origin of symmetry, turns the mean force on a cell into the force at its centre. */
  private towardsCentre(f: number, faces: Fluxes["faces"]): Tensor {
    const { geometry } = this.lowering;
    const { state, physics } = this.equations;
    const { states, cells } = this.setting;
    const { momentum = "", carrier } = physics.model;
    const factors = carrier && centreOverMean(geometry);
    if (!factors) return tensors.zero(1, geometry.dimension);
    // The centrifugal term is a value at the centre as it is.
    const [amount, velocity] = [state[momentum], state[momentum].over(state[carrier])].map(states.at(cells));
    const carried = tensors.outer(amount, tensors.sub(velocity, cellVelocity(this.setting)));
    const stress = centreTerms(geometry, 1, () => tensors.sub(carried, this.fluxAtCells(f)), true);
    const fluxes = netOutflow(geometry, { faces, centre: stress });
    const force = this.atmosphere ? tensors.add(fluxes, this.atmosphere.pressureForce) : fluxes;
    return tensors.map(force, (component, c) => mul(sub(factors.components[c], 1), component));
  }

  balances(troubled?: Stored): Balance[] {
    const { lowering, equations, fields, atmosphere } = this;
    const { geometry } = lowering;
    const { physics, killingAxis } = equations;
    const marks = troubled && this.marksOf(troubled);
    const exchanges = this.exchanges(marks);
    const overArea = (axis: number, tensor: Tensor): Tensor => tensors.scale(tensor, geometry.vectorArea(axis).size);
    const outward = this.outward(exchanges, marks);
    const massFlux = outward[fields.findIndex(({ name }) => name === physics.model.carrier)];

    return fields.map((field, f) => {
      const isMomentum = field.name === physics.model.momentum && equations.conserved.includes(field);
      const waves = mapFluxes({ faces: outward[f], centre: this.centre(f) }, (flux) => tensors.scale(flux, -1));
      const { fluxes: further, source: plain } = this.further[f];
      const parts = further ? [waves, further] : [waves];
      if (isMomentum) parts.push({ faces: new Map(), centre: this.towardsCentre(f, waves.faces) });
      const fluxes = sumFluxes(parts);

      const gravity = isMomentum
        ? atmosphere?.force
        : atmosphere?.heats(field)
          ? atmosphere.power(massFlux, cellVelocity(this.setting))
          : undefined;
      const inCells = tensors.sum([plain, ...(gravity ? [gravity] : []), sourceOfStretching(this.setting, field)]);
      const force =
        this.setting.equilibrium &&
        ((axis: number, end: number): Tensor => overArea(axis, exchanges.get(axis)?.forces?.[end][f] as Tensor));
      const source = force ? tensors.add(inCells, this.equilibriumSource(f, force, troubled)) : inCells;

      let balance = balanceOf(lowering, field, fluxes, source);
      if (isMomentum && killingAxis !== undefined)
        balance = inKillingForm(lowering, killingAxis, balance, { faces: fluxes.faces, force, source: inCells });
      const own = field === equations.entropy?.field ? [] : balance.totals;
      const totals = isMomentum ? own.map((total) => this.withAcousticScale(total)) : own;
      return {
        ...balance,
        totals,
        stiffness: () => this.stiffness(f),
        riseAtRest: (axis) => riseAtRest(this.setting, atmosphere, field, axis),
      };
    });
  }

  /** A fluid at rest has no momentum to measure round-off by, but its pressure moves as much as a wave would. */
  private withAcousticScale(total: Total): Total {
    return { ...total, leastScale: this.equations.acousticMomentum * sizeOf(this.lowering.grid, total.weight) };
  }

  private stiffness(f: number): ReturnType<Balance["stiffness"]> {
    const { lowering, equations, setting } = this;
    const { atmosphere, momentum, carrier = "" } = equations.physics.model;
    this.waveRate ??= apply("frozen", waveRate(setting, this.arrays));
    const { all, local } = this.further[f].stiffness();
    const waves = tensors.scale(lowering.atCells(this.fields[f]), this.waveRate);
    const gravity = this.fields[f].name === momentum && atmosphere && equations.state[atmosphere.parameter];
    // Gravity that follows the fields, such as a drag, is a reaction like any other.
    const weight =
      gravity && gravity.fields.size > 0 && !differentiates(gravity)
        ? gravity.times(equations.state[carrier])
        : undefined;
    const reaction = weight ? setting.states.at(new Map())(weight) : tensors.scale(local, 0);
    // The waves' rate adds to the size of the others', which damp.
    return { all: tensors.sub(tensors.add(all, reaction), waves), local: tensors.add(local, reaction) };
  }
}

/** `mayBeCold` says that nobody has decided whether the law needs an entropy. */
export function lowerLaw(lowering: Lowering, equations: Equations, mayBeCold: boolean): LoweredLaw {
  const { physics, state, entropy } = equations;
  const { name, positive = [], dry } = physics.model;
  if (lowering.scheme.form !== "flux")
    throw new UnsupportedCombination("model-pointwise", `the model ${name} needs the flux form`, {
      path: ["scheme", "form"],
    });
  checkOrder(lowering, equations);
  const law = new LawLowering(lowering, equations);
  const troubled = new Stored(lowering, 0, { closure: zeroDerivative });
  let careful: Balance[] | undefined;
  const safeguard: Safeguard = {
    troubled: troubled.store,
    balances: () => {
      careful ??= law.balances(troubled);
      return careful;
    },
    positive(values) {
      const evaluate = law.setting.states.at(new Map(law.fields.map((field, f) => [field, values[f]])));
      const margin = (key: string): number => (key === dry ? 1e-300 : 0);
      return Object.fromEntries(positive.map((key) => [key, add(evaluate(state[key]).components[0], margin(key))]));
    },
  };
  return {
    balances: law.balances(),
    safeguard: positive.length > 0 ? safeguard : undefined,
    settled: entropy ? new Map([[entropy.field, settledEntropy(law.setting, entropy)]]) : undefined,
    watches: physics.model.entropy && !entropy && mayBeCold ? [coldWatch(law.setting)] : [],
  };
}
