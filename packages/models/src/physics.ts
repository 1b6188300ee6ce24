import { FluxfoldError, unknownName } from "@fluxfold/errors";
import { conform, dot, lift, metric, type Term } from "@fluxfold/forms";
import type { Grid } from "@fluxfold/mesh";
import type { Contrast, FaceState, Model, RiemannSolver, Variables } from "./model.js";
import { eachField, hll, rusanov } from "./riemann.js";

type Ranks = Readonly<Record<string, number>>;

/** The ranks of the variables that a case must give for a model. */
export const variablesOf = (model: Model): Ranks => model.primitives?.ranks ?? model.conserved;

/** A model's functions on a grid. It checks the rank of everything that they return. */
export class Physics {
  readonly solvers: Readonly<Record<string, RiemannSolver>>;

  constructor(
    readonly model: Model,
    private readonly grid: Grid,
  ) {
    // The model's own come first in the list, and win over ours of the same name.
    this.solvers = { ...model.riemann, rusanov, hll, ...model.riemann };
  }

  /** What one of the model's functions returned, with zeros for what it may leave out. */
  checked(what: string, values: Variables, ranks: Ranks, raise = 0, mayOmit = false): Variables {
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

  /** The whole state, from the primitive variables and the parameters. */
  complete(given: Variables): Variables {
    const state = { ...given, metric: metric(this.grid) };
    const { primitives, conserved } = this.model;
    return primitives
      ? { ...state, ...this.checked("conserved value", primitives.toConserved(state), conserved) }
      : state;
  }

  /** The primitive variables, from the conserved ones and the parameters. */
  primitivesOf(given: Variables): Variables {
    const { primitives, conserved } = this.model;
    if (!primitives) return Object.fromEntries(Object.keys(conserved).map((name) => [name, given[name]]));
    const values = primitives.fromConserved({ ...given, metric: metric(this.grid) });
    return this.checked("primitive value", values, primitives.ranks);
  }

  flux(state: Variables): Variables {
    return this.checked("flux", this.model.flux(state), this.model.conserved, 1);
  }

  source(state: Variables, passive: Ranks = {}): Variables {
    return this.checked("source", this.model.source?.(state) ?? {}, { ...this.model.conserved, ...passive }, 0, true);
  }

  /** A state as a face with a unit normal sees it. `flux` is the part that its waves carry. */
  atFace(values: Variables, normal: Term<1>, flux = this.flux(values)): FaceState {
    const speed = this.model.speed(values, normal);
    const speeds = Array.isArray(speed) ? speed : [lift(speed as Term).negated(), speed];
    const [slowest, fastest] = speeds.map((value) => conform(lift(value), 0, this.grid));
    return { values, flux: eachField(flux, (name) => dot(flux[name], normal)), slowest, fastest };
  }

  /** The flux of every conserved variable through a face. */
  solve(solver: RiemannSolver, left: FaceState, right: FaceState, normal: Term<1>, contrast?: Contrast): Variables {
    return this.checked("Riemann flux", solver(left, right, normal, contrast), this.model.conserved);
  }
}
