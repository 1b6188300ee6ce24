import { FluxfoldError } from "@fluxfold/errors";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import {
  type Balance,
  balanceOf,
  type Closure,
  centreTerms,
  type Derived,
  type FaceStates,
  type Field,
  finishFluxes,
  fromFields,
  known,
  type Lowering,
  reconstruct,
  Stored,
  sumOverFaces,
  type Term,
  tensorOf,
  upwind,
  zeroDerivative,
} from "@fluxfold/operators";
import type { Law, Safeguard } from "@fluxfold/solvers";
import { apply, type Expr, isConstant, max, mul, select, sum } from "@fluxfold/symbolic";
import { inKillingForm } from "./killing.js";
import type { RiemannSolver, Variables } from "./model.js";
import type { Physics } from "./physics.js";
import { eachField, largestSpeed, rusanov } from "./riemann.js";

interface Setup {
  readonly physics: Physics;
  readonly parameters: Variables;
  readonly solver: RiemannSolver;
  readonly killingAxis?: number;
  readonly fields: readonly Field[];
  readonly variables: Readonly<Record<string, Derived>>;
}

/** What happens at the faces across one axis, per unit area, for each conserved field. */
interface Exchange {
  readonly flux: Tensor[];
  /** The share of the source of the cell above a face, and of the cell below it. */
  readonly forces?: Tensor[][];
}

/** Lowers a conservation law with the same reconstruction, face rule and divergence as every other equation. */
export class LawLowering {
  /** The values that are reconstructed: the primitive variables, and an equilibrium's levels. */
  private readonly stored: Record<string, Stored>;
  private readonly equilibrium: Physics["model"]["equilibrium"];

  constructor(
    private readonly lowering: Lowering,
    private readonly setup: Setup,
  ) {
    const { physics, parameters, variables } = setup;
    const { name, equilibrium } = physics.model;
    if (lowering.scheme.form !== "flux")
      throw new FluxfoldError(`the model ${name} needs the flux form`, { path: ["scheme", "form"] });
    if (lowering.grid.order > 2)
      throw new FluxfoldError(`order ${lowering.grid.order} cannot be kept by the model ${name}`, {
        path: ["scheme", "order"],
      });
    const cause = equilibrium && parameters[equilibrium.parameter];
    this.equilibrium =
      cause && (cause.fields.size > 0 || !tensorOf(cause).components.every(isConstant)) ? equilibrium : undefined;
    for (const term of Object.values(variables)) lowering.conditions.needWhole(term);
    lowering.holdTogether(Object.values(variables));
    this.stored = Object.fromEntries(Object.entries(variables).map(([key, term]) => [key, lowering.holder(term)]));
    const [first] = Object.values(this.stored);
    for (const [key, level] of Object.entries(this.equilibrium?.levels({ ...parameters, ...variables }) ?? {})) {
      // Where the first variable is given, the level follows from it. Elsewhere it is level.
      const closure = (side: Side): Closure => {
        const outside = first.options.closure?.(side).outside;
        return outside === "value" ? fromFields(lowering, level, side) : { ...zeroDerivative(side), outside };
      };
      this.stored[key] = Stored.of(lowering, lowering.atCells(level), { closure });
    }
  }

  private wrap<T extends Term = Term>(tensor: Tensor): T {
    return known(tensor, "the state", this.lowering.grid) as T;
  }

  /** A whole state, from the reconstructed values and the parameters at the same place. */
  private state(value: (name: string, index: number) => Tensor, parameter: (term: Term) => Tensor): Variables {
    const { physics, parameters } = this.setup;
    const values = Object.fromEntries(
      Object.keys(this.stored).map((name, index) => [name, this.wrap(value(name, index))]),
    );
    return physics.complete({ ...eachField(parameters, (name) => this.wrap(parameter(parameters[name]))), ...values });
  }

  private inOrder(values: Variables): Tensor[] {
    return this.setup.fields.map(({ name }) => tensorOf(values[name]));
  }

  private exchange(axis: number, states: readonly FaceStates[], solver: RiemannSolver): Exchange {
    const { lowering, equilibrium } = this;
    const { geometry } = lowering;
    const { physics } = this.setup;
    const normal = this.wrap<Term<1>>(geometry.vectorArea(axis).direction);
    const onFace = (term: Term): Tensor => lowering.atFaces(term, axis);
    const sides = [0, 1].map((side) => this.state((_, index) => states[index][side], onFace));
    const adjusted = sides.map((own, side) =>
      equilibrium ? physics.complete({ ...own, ...equilibrium.adjust(own, sides[1 - side]) }) : own,
    );
    const flux = this.inOrder(physics.solve(solver, adjusted[0], adjusted[1], normal));
    const force = (side: number): Tensor[] => {
      const centre = this.state((name) => geometry.fetch(this.stored[name].values, axis, 2 * side - 1, 0), onFace);
      return this.inOrder(
        physics.checked(
          "force",
          equilibrium?.force(sides[side], adjusted[side], centre, normal) ?? {},
          physics.conserved,
          0,
          true,
        ),
      );
    };
    return { flux, forces: equilibrium && [force(1), force(0)] };
  }

  /** The balances; with `troubled`, the faces of marked cells take the first-order Rusanov flux, which keeps positivity. */
  private balances(states: Map<number, FaceStates[]>, troubled?: Stored): Balance[] {
    const { lowering } = this;
    const { geometry, grid } = lowering;
    const { physics, solver, fields, killingAxis, variables } = this.setup;
    const plain = troubled && reconstruct(lowering, Object.values(this.stored), upwind);
    const marks = troubled && reconstruct(lowering, [troubled], upwind);
    const exchanges = new Map(
      grid.resolved.map((axis): [number, Exchange] => {
        const usual = this.exchange(axis, states.get(axis) as FaceStates[], solver);
        if (!plain || !marks) return [axis, usual];
        const safe = this.exchange(axis, plain.get(axis) as FaceStates[], rusanov);
        const test = (marks.get(axis) as FaceStates[])[0].map((mark) => mark.components[0]).reduce(max);
        const either = (a: Tensor[], b: Tensor[]): Tensor[] => a.map((tensor, f) => tensors.select(test, tensor, b[f]));
        return [
          axis,
          {
            flux: either(safe.flux, usual.flux),
            forces: safe.forces?.map((list, end) => either(list, usual.forces?.[end] ?? [])),
          },
        ];
      }),
    );
    const overArea = (axis: number, tensor: Tensor): Tensor => tensors.scale(tensor, geometry.vectorArea(axis).size);
    const closed = lowering.conditions.closedSides(Object.values(variables)[0]);
    const fluxes = finishFluxes(
      lowering,
      (axis) => (exchanges.get(axis) as Exchange).flux.map((flux) => overArea(axis, flux)),
      closed,
    );
    const centre = this.state(
      (name) => this.stored[name].values,
      (term) => lowering.atCells(term),
    );
    const [inside, sources] = [this.inOrder(physics.flux(centre)), this.inOrder(physics.source(centre))];

    return fields.map((field, f) => {
      const force =
        this.equilibrium &&
        ((axis: number, end: number): Tensor => overArea(axis, exchanges.get(axis)?.forces?.[end][f] as Tensor));
      const source = force
        ? tensors.add(sources[f], tensors.scale(sumOverFaces(geometry, force), geometry.inverseVolume))
        : sources[f];
      const inward = {
        faces: new Map([...fluxes[f]].map(([axis, flux]) => [axis, tensors.scale(flux, -1)])),
        centre: tensors.scale(
          centreTerms(geometry, field.rank, () => inside[f], true),
          -1,
        ),
      };
      const balance = balanceOf(lowering, field, inward, source);
      const isAngular = killingAxis !== undefined && field.name === physics.model.momentum;
      const parts = { flux: (axis: number) => fluxes[f].get(axis) as Tensor, force, source: sources[f] };
      return {
        ...(isAngular ? inKillingForm(lowering, killingAxis, balance, parts) : balance),
        stiffness: () => this.stiffness(f),
      };
    });
  }

  /** The whole state at the cells, straight from the conserved values. */
  private fromConserved(values: readonly Tensor[]): Variables {
    const { physics, parameters, fields } = this.setup;
    const given = {
      ...eachField(parameters, (name) => this.wrap(this.lowering.atCells(parameters[name]))),
      ...Object.fromEntries(fields.map(({ name }, f) => [name, this.wrap(values[f])])),
    };
    return { ...physics.complete({ ...given, ...physics.primitivesOf(given) }), ...given };
  }

  /** Waves may cross a share of a cell in a step, summed over the axes. Waves from a given boundary state count too. */
  private stiffness(f: number): { all: Tensor; local: Tensor } {
    const { lowering } = this;
    const { geometry, grid } = lowering;
    const { physics, fields, variables } = this.setup;
    const values = fields.map((field) => lowering.atCells(field));
    const state = this.fromConserved(values);
    const speedOf = (at: Variables, normal: Tensor): Expr =>
      tensorOf(largestSpeed(physics.atFace(at, this.wrap(normal)))).components[0];
    const crossing = grid.resolved.map((axis) => {
      const { direction, size } = geometry.vectorArea(axis);
      const atEnd = (end: 0 | 1): Expr => {
        const side = grid.side(axis, end);
        const own = speedOf(state, geometry.fetch(direction, axis, 2 * end, 1));
        const isGiven =
          side.kind === "boundary" &&
          Object.values(this.stored).some((stored) => stored.options.closure?.(side).outside === "value");
        if (!isGiven) return mul(own, geometry.shift(size, axis, end));
        const onFace = (term: Term): Tensor => lowering.atFaces(term, axis);
        const outside = speedOf(
          this.state((name) => (variables[name] ? onFace(variables[name]) : this.stored[name].values), onFace),
          direction,
        );
        return mul(
          max(own, select(geometry.indicator(side, "cells"), geometry.shift(outside, axis, end), 0)),
          geometry.shift(size, axis, end),
        );
      };
      return max(atEnd(0), atEnd(1));
    });
    const rate = apply("frozen", mul(mul(2, geometry.inverseVolume), sum(crossing)));
    return { all: tensors.scale(values[f], rate), local: this.inOrder(physics.source(state))[f] };
  }

  lower(): ReturnType<Law["lower"]> {
    const { lowering } = this;
    const { positive = [] } = this.setup.physics.model;
    const states = reconstruct(lowering, Object.values(this.stored));
    const troubled = new Stored(lowering, 0, { closure: zeroDerivative });
    let careful: Balance[] | undefined;
    const safeguard: Safeguard = {
      troubled: troubled.store,
      balances: () => {
        careful ??= this.balances(states, troubled);
        return careful;
      },
      positive: (values) =>
        Object.fromEntries(positive.map((name) => [name, tensorOf(this.fromConserved(values)[name]).components[0]])),
    };
    return { balances: this.balances(states), safeguard: positive.length > 0 ? safeguard : undefined };
  }
}
