// A law's terms at a place where its variables have given values.

import { FluxfoldError } from "@fluxfold/errors";
import type { Tensor } from "@fluxfold/geometry";
import { known, type Lowering, nameOf, Term } from "@fluxfold/operators";
import type { Equations } from "../equations.js";
import type { FaceState, Variables } from "../model.js";
import { eachField } from "../riemann.js";

/** The values of the variables that are reconstructed. */
export type Values = ReadonlyMap<Term, Tensor>;

export class States {
  /** Stands for the normal of a face. */
  private readonly normal: Term<1>;
  private readonly face: FaceState;

  constructor(
    private readonly lowering: Lowering,
    private readonly equations: Equations,
    /** An equilibrium's further values, by name. */
    private readonly levels: Variables,
  ) {
    const { physics, state, waves } = equations;
    const atCells = (): Tensor => {
      throw new FluxfoldError("a normal has no derivative");
    };
    this.normal = new Term(1, { kind: "lowered", atCells }, [], "the normal", lowering.grid);
    this.face = physics.atFace(state, this.normal, waves);
  }

  wrap<T extends Term = Term>(tensor: Tensor): T {
    return known(tensor, "the state", this.lowering.grid) as T;
  }

  /** A function that evaluates terms with the given values. All else is taken on the faces across `axis`, or at the cells. */
  at(values: Values, axis?: number): (term: Term) => Tensor {
    const { lowering } = this;
    const done = new Map(values);
    const compute = (term: Term): Tensor => {
      const { operation, args } = term;
      if (operation.kind === "algebra" && nameOf(term) !== "curl") return operation.apply(...args.map(evaluate));
      if (operation.kind === "derived") return evaluate(args[0]);
      const form = lowering.forms.of(term, "value");
      return axis === undefined ? lowering.atCells(form) : lowering.atFaces(form, axis);
    };
    const evaluate = (term: Term): Tensor => {
      if (!done.has(term)) done.set(term, compute(term));
      return done.get(term) as Tensor;
    };
    return evaluate;
  }

  /** The whole state, as a model's functions take it. */
  state(values: Values, axis?: number): Variables {
    const evaluate = this.at(values, axis);
    const terms = { ...this.equations.state, ...this.levels };
    return eachField(terms, (name) => this.wrap(evaluate(terms[name])));
  }

  /** The state as a Riemann solver takes it. */
  atFace(values: Values, normal: Tensor, axis?: number): FaceState {
    const { flux, slowest, fastest } = this.face;
    const evaluate = this.at(new Map([...values, [this.normal, normal]]), axis);
    const value = (term: Term): Term => this.wrap(evaluate(term));
    return {
      values: this.state(values, axis),
      flux: eachField(flux, (name) => value(flux[name])),
      slowest: value(slowest),
      fastest: value(fastest),
    };
  }
}
