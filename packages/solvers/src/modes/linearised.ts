// A run's equations about its present state, as (J - s M) v = 0 with the shift s.

import { FluxfoldError } from "@fluxfold/errors";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { Store } from "@fluxfold/kernels";
import type { Catalog } from "@fluxfold/plugin";
import { apply, mul, ONE } from "@fluxfold/symbolic";
import { type Formulation, formulate } from "../formulation.js";
import { Jacobian, type Unknown } from "../linear/jacobian.js";
import type { Run } from "../pipeline.js";
import type { Problem } from "../problem.js";
import { unknownsOf } from "../steady/unknowns.js";

export interface Linearised extends Formulation {
  readonly jacobian: Jacobian;
  /** The store of s. */
  readonly shift: Store;
}

/** The unknowns with their masses. Beside a rate, a solved field has none. Steady equations alone are taken as rates. */
function withMasses({ discretisation, equations, waves, numbers }: Formulation, { model }: Problem): Unknown[] {
  const { lowering } = discretisation;
  const ofModel = (model?.lower(lowering).balances ?? []).map(({ field, rate }) => ({
    field,
    value: rate,
    form: tensors.scale(rate, 0),
    mass: ONE,
  }));
  // The vector of a wave follows from its halves on the faces.
  const own = equations.filter(({ field }) => !waves.vectors.some((vector) => vector.field === field));
  const unknowns = unknownsOf(lowering, own);
  const hasRates = ofModel.length > 0 || own.some(({ kind }) => kind === "rate");
  const hasCarried = unknowns.some(({ mass }) => mass);
  const massed = unknowns.map((unknown, f): Unknown => {
    if (hasRates) return { ...unknown, mass: own[f].kind === "rate" ? ONE : undefined };
    return hasCarried || unknown.isAuxiliary || numbers.has(unknown.field) ? unknown : { ...unknown, mass: ONE };
  });
  return [...ofModel, ...massed].sort(
    (a: Unknown, b: Unknown) => Number(Boolean(a.schurDiagonal)) - Number(Boolean(b.schurDiagonal)),
  );
}

/** A limiter has no derivative at a smooth extreme or in a level field, so the modes are those of the scheme without one. */
export function linearise(problem: Problem, catalog: Catalog, run: Run): Linearised {
  const { discretisation: original, system, march } = run;
  const { reconstruction, form, edition } = original.lowering.scheme;
  const scheme = {
    form,
    reconstruction: reconstruction.linear && !reconstruction.stepsInTime ? reconstruction : "centered",
  };
  const formulation = formulate(
    { ...problem, scheme, time: undefined },
    catalog,
    original.runner.machine,
    edition,
    true,
  );
  const { discretisation } = formulation;
  const { lowering, runner } = discretisation;
  for (const [own, value] of original.values) discretisation.setParameter(own, value);
  const shift = new Store();
  const unknowns = withMasses(formulation, problem).map((unknown) => {
    const { field, value, mass } = unknown;
    const inertia: Tensor = tensors.scale(lowering.atCells(field), mass ? mul(shift.at(), apply("frozen", mass)) : 0);
    return { ...unknown, value: tensors.sub(value, inertia) };
  });
  if (!unknowns.some(({ mass }) => mass)) throw new FluxfoldError("there is no equation whose modes could be found");
  const jacobian = new Jacobian(discretisation, unknowns);

  system.enter(system.current, march.time);
  discretisation.load();
  const present = new Map([...original.lowering.fields].map(([field, { store }]) => [field.name, store]));
  for (const [field, { store }] of lowering.fields) {
    const source =
      original.lowering.fields.get(field)?.store ??
      (unknowns.some((own) => own.field === field) ? present.get(field.name) : undefined);
    if (source) runner.write(store, original.runner.read(source, field.rank).components);
  }
  return { ...formulation, jacobian, shift };
}
