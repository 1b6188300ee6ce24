// A law's terms at a place where its variables have given values.

import { derived, known, replacingAtoms, type Term, zeroLike } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import type { Lowering } from "@fluxfold/operators";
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
    const { grid } = lowering;
    this.normal = derived(
      zeroLike({ rank: 1, grid }) as Term<1>,
      "the normal",
      { path: [], names: new Map() },
      undefined,
      true,
    );
    this.face = physics.atFace(state, this.normal, waves);
  }

  wrap<T extends Term = Term>(tensor: Tensor): T {
    return known(tensor, "the state", this.lowering.grid) as T;
  }

  /** A function that evaluates terms with the given values. All else is taken on the faces across `axis`, or at the cells. */
  at(values: Values, axis?: number): (term: Term) => Tensor {
    const { lowering } = this;
    const { forms, sampler } = lowering;
    const withAtoms = replacingAtoms((atom) => {
      const given = atom.kind === "held" && (values.get(atom.holder) ?? (atom.definition && evaluate(atom.definition)));
      if (given) return given;
      const form = forms.value(atom.symbols, "value");
      return axis === undefined ? lowering.atCells(form) : lowering.atFaces(form, axis);
    });
    const evaluate = (value: Tensor): Tensor => withAtoms(sampler.sample(value, { axis }));
    return (term) => values.get(term) ?? evaluate(forms.reader.data(term));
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
