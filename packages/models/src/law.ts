import { choose, FluxfoldError, type Path, short, unknownName, within } from "@fluxfold/errors";
import { checkSymmetry, type Grid } from "@fluxfold/mesh";
import {
  analytic,
  type Boundaries,
  derived,
  Field,
  type Names,
  readValue,
  type Term,
  tensorOf,
  type Value,
} from "@fluxfold/operators";
import type { Law } from "@fluxfold/solvers";
import { isConstant } from "@fluxfold/symbolic";
import { findKillingAxis } from "./killing.js";
import { LawLowering } from "./lower-law.js";
import type { Model, Variables } from "./model.js";
import { Physics } from "./physics.js";

/** A model's settings. Any further key is one of its parameters. */
export interface LawOptions {
  /** The Riemann solver, by name. */
  readonly riemann?: string;
  /** `momentum`, the default, or `angular-momentum`. */
  readonly conserve?: string;
  /** The names of further fields that the flow carries along. */
  readonly passive?: readonly string[];
  readonly [parameter: string]: Value | undefined;
}

/** The ranks of the variables that a case must give for a model. */
export const variablesOf = (model: Model): Readonly<Record<string, number>> =>
  model.primitives?.ranks ?? model.conserved;

export function readParameters(model: Model, options: LawOptions, grid: Grid, names: Names): Variables {
  const keys = ["name", "riemann", "conserve", "passive", ...Object.keys(model.parameters ?? {})];
  const stray = Object.keys(options).find((key) => !keys.includes(key));
  if (stray) throw unknownName(`setting of ${model.name}`, stray, keys, { path: ["model", stray] });
  const entries = Object.entries(model.parameters ?? {}).map(([name, { rank = 0, constant, above, ...rest }]) => {
    const path: Path = ["model", name];
    const given = options[name] ?? rest.default;
    if (given === undefined) throw new FluxfoldError(`the model ${model.name} needs "${name}"`, { path: ["model"] });
    const term = analytic(readValue(given, { grid, names, rank, path }));
    within(path, () => {
      if (term.fields.size === 0) checkSymmetry(grid, tensorOf(term), term.label);
      if (!constant && above === undefined) return;
      const [value] = tensorOf(term).components;
      if (!isConstant(value) || !Number.isFinite(value.value))
        throw new FluxfoldError(`${name} must be a finite constant`);
      if (above !== undefined && !(value.value > above))
        throw new FluxfoldError(`${name} must be greater than ${above}, not ${short(value.value)}`);
    });
    return [name, term];
  });
  return Object.fromEntries(entries);
}

/** Sets a model up on a grid. `fields` hold the initial primitive variables; `evaluate` computes a term's values. */
export function createLaw(
  model: Model,
  options: LawOptions,
  fields: Readonly<Record<string, Field>>,
  names: Names,
  evaluate: (term: Term) => Field,
): Law {
  const wanted = [...Object.keys(variablesOf(model)), ...(options.passive ?? [])];
  for (const [i, name] of wanted.entries()) {
    if (!fields[name])
      throw new FluxfoldError(`the model ${model.name} needs the field "${name}"`, { path: ["fields"] });
    if (
      wanted.indexOf(name) < i ||
      (options.passive?.includes(name) && (name in model.conserved || name in (model.parameters ?? {})))
    ) {
      throw new FluxfoldError(`"${name}" cannot be passive: the model ${model.name} uses that name`, {
        path: ["model", "passive"],
      });
    }
  }
  const { grid } = fields[wanted[0]];
  const physics = new Physics(
    model,
    grid,
    Object.fromEntries((options.passive ?? []).map((name) => [name, fields[name].rank])),
  );
  const parameters = readParameters(model, options, grid, names);
  const solver =
    physics.solvers[
      choose("Riemann solver", options.riemann ?? Object.keys(physics.solvers)[0], Object.keys(physics.solvers), [
        "model",
        "riemann",
      ])
    ];
  const isAngular =
    choose(
      "quantity to conserve",
      options.conserve ?? "momentum",
      ["momentum", "angular-momentum"],
      ["model", "conserve"],
    ) !== "momentum";
  const killingAxis = isAngular ? within(["model", "conserve"], () => findKillingAxis(model, grid)) : undefined;

  const initial = physics.complete({
    ...parameters,
    ...physics.checked(
      "initial value",
      Object.fromEntries(wanted.map((name) => [name, fields[name]])),
      physics.primitives,
    ),
  });
  for (const name of model.positive ?? []) {
    const { data } = fields[name] ?? evaluate(initial[name]);
    const place = data.findAnywhere((cell) => !(data.components[0][cell] > 0));
    if (place)
      throw new FluxfoldError(`${name} must be positive, but its initial value is not at ${place}`, {
        path: fields[name]?.path,
      });
  }
  const none: Boundaries = { path: [], names };
  const conserved = Object.entries(physics.amounts(initial)).map(
    ([name, amount]) => new Field(evaluate(amount).data, name, none),
  );
  const primitives = physics.primitivesOf({
    ...parameters,
    ...Object.fromEntries(conserved.map((field) => [field.name, field])),
  });
  const variables = Object.fromEntries(
    wanted.map((name) => {
      // Pressure acts even where nothing crosses, so a closed side of a fluid is a wall.
      const boundaries = { ...fields[name].boundaries, aliases: model.momentum ? { "no-flux": "wall" } : undefined };
      return [name, derived(primitives[name], name, boundaries, fields[name].path, true)];
    }),
  );
  const setup = { physics, parameters, solver, killingAxis, fields: conserved, variables };
  return {
    name: model.name,
    fields: conserved,
    variables,
    lower: (lowering) => new LawLowering(lowering, setup).lower(),
  };
}
