import { FluxfoldError, unknownName } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import { call, conform, dot, lift, metric, outer, type Term, where } from "@fluxfold/operators";
import type { FaceState, Model, RiemannSolver, Variables } from "./model.js";
import { eachField, hll, rusanov } from "./riemann.js";

const pick = (values: Variables, names: readonly string[]): Variables =>
  Object.fromEntries(names.map((name) => [name, values[name]]));

/** A model together with its passive fields. It checks the rank of everything that the model's functions return. */
export class Physics {
  /** The rank of each conserved and each primitive variable, the passive ones last. */
  readonly conserved: Readonly<Record<string, number>>;
  readonly primitives: Readonly<Record<string, number>>;
  readonly solvers: Readonly<Record<string, RiemannSolver>>;

  constructor(
    readonly model: Model,
    private readonly grid: Grid,
    private readonly passive: Readonly<Record<string, number>> = {},
  ) {
    this.conserved = { ...model.conserved, ...passive };
    this.primitives = { ...(model.primitives?.ranks ?? model.conserved), ...passive };
    this.solvers = { ...model.riemann, rusanov, hll, ...model.riemann };
    if (Object.keys(passive).length > 0 && !model.carrier)
      throw new FluxfoldError(`the model ${model.name} carries no passive fields`, { path: ["model", "passive"] });
  }

  /** What one of the model's functions returned, with zeros for what it may leave out. */
  checked(
    what: string,
    values: Variables,
    ranks: Readonly<Record<string, number>>,
    raise = 0,
    mayOmit = false,
  ): Variables {
    const stray = Object.keys(values ?? {}).find((name) => !(name in ranks));
    if (stray) throw unknownName(`field in the ${what} of the model ${this.model.name}:`, stray, Object.keys(ranks));
    const entries = Object.entries(ranks).map(([name, rank]) => {
      try {
        if (values?.[name] === undefined && !mayOmit) throw new FluxfoldError("it is missing");
        return [name, conform(lift(values[name] ?? 0), rank + raise, this.grid)];
      } catch (error) {
        throw error instanceof FluxfoldError
          ? new FluxfoldError(`the ${what} of ${name} in the model ${this.model.name} is wrong: ${error.reason}`)
          : error;
      }
    });
    return Object.fromEntries(entries);
  }

  private eachPassive(value: (name: string, carrier: string) => Term): Variables {
    return Object.fromEntries(
      Object.keys(this.passive).map((name) => [name, value(name, this.model.carrier as string)]),
    );
  }

  /** The whole state from the primitive variables and the parameters. A passive field's name stays its primitive value. */
  complete(given: Variables): Variables {
    const state = { ...given, metric: metric(this.grid) };
    const { primitives, conserved } = this.model;
    return primitives
      ? { ...state, ...this.checked("conserved value", primitives.toConserved(state), conserved) }
      : state;
  }

  /** The conserved fields of a whole state. */
  amounts(state: Variables): Variables {
    return {
      ...pick(state, Object.keys(this.model.conserved)),
      ...this.eachPassive((name, carrier) => state[name].times(state[carrier])),
    };
  }

  /** The primitive variables from the conserved fields and the parameters. */
  primitivesOf(given: Variables): Variables {
    const { primitives, conserved } = this.model;
    const own = primitives
      ? this.checked(
          "primitive value",
          primitives.fromConserved({ ...given, metric: metric(this.grid) }),
          primitives.ranks,
        )
      : pick(given, Object.keys(conserved));
    return { ...own, ...this.eachPassive((name, carrier) => given[name].over(given[carrier])) };
  }

  flux(state: Variables): Variables {
    const own = this.checked("flux", this.model.flux(state), this.model.conserved, 1);
    return { ...own, ...this.eachPassive((name, carrier) => outer(state[name], own[carrier])) };
  }

  source(state: Variables): Variables {
    return this.checked("source", this.model.source?.(state) ?? {}, this.conserved, 0, true);
  }

  atFace(values: Variables, normal: Term<1>): FaceState {
    const flux = pick(this.flux(values), Object.keys(this.model.conserved));
    const speed = this.model.speed(values, normal);
    const [slowest, fastest] = (Array.isArray(speed) ? speed : [lift(speed as Term).negated(), speed]).map((value) =>
      conform(lift(value), 0, this.grid),
    );
    return { values, flux: eachField(flux, (name) => dot(flux[name], normal)), slowest, fastest };
  }

  /** The flux of every field through a face. Passive fields go with the carrier, from its upwind side. */
  solve(solver: RiemannSolver, left: Variables, right: Variables, normal: Term<1>): Variables {
    const own = this.checked(
      "Riemann flux",
      solver(this.atFace(left, normal), this.atFace(right, normal), normal),
      this.model.conserved,
    );
    return {
      ...own,
      ...this.eachPassive((name, carrier) =>
        where(call(">=", own[carrier], 0), left[name], right[name]).times(own[carrier]),
      ),
    };
  }
}
