// Sets a model up on a grid, as the terms of its equations.

import { choose, FluxfoldError, UnsupportedCombination, within } from "@fluxfold/errors";
import {
  cellValues,
  type Derived,
  derived,
  Field,
  freeSlip,
  max,
  min,
  type Names,
  replaced,
  type Term,
} from "@fluxfold/forms";
import type { Evaluator, Law } from "@fluxfold/solvers";
import { refuseUnpushed } from "@fluxfold/solvers";
import type { Equations, WrittenEquations } from "./equations.js";
import { fluidOf } from "./fluid.js";
import { acousticMomentumOf, checkPositive, filmOf, fractionsAmong, isCold } from "./initial-state.js";
import { needKillingAxis } from "./lowering/killing.js";
import { lowerLaw } from "./lowering/lower-law.js";
import type { Model, Variables } from "./model.js";
import { Physics, variablesOf } from "./physics.js";
import { eachField, inEdition } from "./riemann.js";
import { type LawOptions, readConserve, readDualEnergy, readParameters, readRates } from "./settings.js";
import { withSplitFluxes } from "./split-flux.js";

type Fields = Readonly<Record<string, Field>>;

function checkFields(model: Model, passive: readonly string[], fields: Fields): void {
  const wanted = [...Object.keys(variablesOf(model)), ...passive];
  const path = ["model", "passive"];
  for (const [i, name] of wanted.entries()) {
    if (!fields[name])
      throw new FluxfoldError(`the model ${model.name} needs the field "${name}"`, { path: ["fields"] });
    if (wanted.indexOf(name) < i || (passive.includes(name) && name in model.conserved))
      throw new FluxfoldError(`"${name}" cannot be passive: the model ${model.name} uses that name`, { path });
  }
  if (passive.length > 0 && !model.carrier)
    throw new FluxfoldError(`the model ${model.name} carries no passive fields`, { path });
}

/** The primitive variables of a layer that may run dry. In a film they are faded out, and nothing is divided by zero. */
function primitivesWithFilm(physics: Physics, given: Variables, film: number): Variables {
  const { carrier = "", dry } = physics.model;
  const least = max(given[carrier], film);
  const fade = min(given[carrier].times(1 / film), 1);
  const values = physics.primitivesOf({ ...given, [carrier]: least });
  return eachField(values, (name) => (name === dry ? given[carrier] : values[name].times(fade)));
}

/** What a law steps, and the variables that follow from that. */
function unknownsOf(
  physics: Physics,
  initial: Variables,
  fields: Fields,
  plan: { readonly passive: readonly string[]; readonly film?: number; readonly hasEntropy: boolean },
  evaluator: Evaluator,
): Pick<Equations, "conserved" | "primitives" | "passive" | "entropy"> {
  const { model } = physics;
  const { film } = plan;
  const stepped = (name: string, amount: Term): Field =>
    new Field(evaluator.evaluate(amount), name, { path: [], names: new Map() });
  const variable = (name: string, value: Term): Derived => {
    // Pressure acts even where nothing crosses, so a closed side of a fluid is a wall. A wall takes no stress or heat.
    const aliases = model.momentum ? { "no-flux": freeSlip, wall: freeSlip } : undefined;
    return derived(value, name, { ...fields[name].boundaries, aliases }, fields[name].path, true);
  };
  const conserved = Object.keys(model.conserved).map((name) => stepped(name, initial[name]));
  const given: Variables = {
    ...initial,
    ...Object.fromEntries(conserved.map((field) => [field.name, field])),
  };
  const values = film ? primitivesWithFilm(physics, given, film) : physics.primitivesOf(given);
  const readsInitial = (term: Term): boolean => Object.keys(values).some((name) => term.fields.has(fields[name]));
  const circular = Object.keys(values).find((name) => readsInitial(values[name]));
  if (circular)
    throw new FluxfoldError(`${circular} follows from a parameter that names the model's own fields`, {
      path: ["model"],
    });

  const { carrier = "" } = model;
  const weight = (amount: Term): Term => amount.over(film ? max(given[carrier], film) : given[carrier]);
  const passive = plan.passive.map((name) => {
    const field = stepped(name, fields[name].times(initial[carrier]));
    return { field, value: variable(name, weight(field)) };
  });
  const law = plan.hasEntropy ? model.entropy : undefined;
  const field = law && stepped("entropy density", law.of(initial).times(initial[carrier]));
  const own = { ...given, ...values };
  const changed = law && field ? law.variables(own, weight(field)) : {};
  const primitives = Object.fromEntries(
    Object.keys(values).map((name) => [name, variable(name, changed[name] ?? values[name])]),
  );
  const entropy = law &&
    field && { field, value: law.of({ ...own, ...primitives }), ofConserved: law.of(own).times(given[carrier]) };
  return { conserved, primitives, passive, entropy };
}

/** The variable that a moving wall pushes: the velocity that a model names, or the one vector of a fluid that is not its momentum. */
function pushedVariables({ galilean, momentum }: Model, primitives: Readonly<Record<string, Derived>>): Term[] {
  if (galilean) return [primitives[galilean.velocity]];
  const vectors = Object.values(primitives).filter(({ rank }) => rank === 1);
  return momentum && vectors.length === 1 && vectors[0].name !== momentum ? vectors : [];
}

/** Sets a model up on a grid. `fields` hold the initial primitive variables. */
export function createLaw(model: Model, options: LawOptions, fields: Fields, names: Names, evaluator: Evaluator): Law {
  const { passive: passiveNames = [] } = options;
  checkFields(model, passiveNames, fields);
  const ranks = variablesOf(model);
  const given = Object.fromEntries(Object.keys(ranks).map((name) => [name, fields[name]]));
  const { grid } = Object.values(given)[0];
  if (model.momentum && grid.topology.moves) {
    const cause = `the velocity of ${model.name} would jump across a join that moves, since vectors cross a join as they are`;
    throw new UnsupportedCombination("slide-model", `${cause}; write equations for the departure from the shear`, {
      path: ["model"],
    });
  }
  const physics = new Physics(model, grid);
  const own = [...Object.values(given), ...passiveNames.map((name) => fields[name])];
  const rangeOf = (term: Term): number[] => {
    if (term.fields.size === 0) return cellValues(term, grid).range();
    // A solved field has no values yet.
    return [...term.fields].every((field) => own.includes(field as Field))
      ? evaluator.inspect(term).range()
      : [Number.NaN];
  };
  const parameters = readParameters(model, options, grid, names, rangeOf);
  const solvers = Object.keys(physics.solvers);
  const solver =
    physics.solvers[choose("Riemann solver", options.riemann ?? solvers[0], solvers, ["model", "riemann"])];
  const isAngular = readConserve(options) === "angular-momentum";
  if (isAngular && grid.motion)
    throw new UnsupportedCombination(
      "moving-scheme",
      "angular momentum cannot be conserved on a chart that moves; leave conserve out",
      {
        path: ["model", "conserve"],
      },
    );
  const killingAxis = isAngular ? within(["model", "conserve"], () => needKillingAxis(model, grid)) : undefined;

  const initial = physics.complete({ ...parameters, ...physics.checked("initial value", given, ranks) });
  checkPositive(model, initial, evaluator);
  const film = model.dry ? filmOf(fields[model.dry]) : undefined;
  const dualEnergy = readDualEnergy(model, options);
  const hasEntropy = dualEnergy ?? (model.entropy !== undefined && isCold(physics, initial, grid, evaluator));
  const unknowns = unknownsOf(physics, initial, fields, { passive: passiveNames, film, hasEntropy }, evaluator);
  const { conserved, primitives, passive, entropy } = unknowns;

  // In the settings, a field's name stands for its present value.
  const passiveValues = Object.fromEntries(passive.map(({ value }) => [value.name, value]));
  const variables = { ...primitives, ...passiveValues };
  const present = new Map<Term, Term>(Object.entries(variables).map(([name, value]) => [fields[name], value]));
  const state = physics.complete({
    ...passiveValues,
    ...eachField(parameters, (name) => replaced(parameters[name], present)),
    ...primitives,
  });
  const stepped = [...conserved, ...passive.map(({ field }) => field)];
  const steppedRanks = Object.fromEntries(stepped.map(({ name, rank }) => [name, rank]));
  const added = readRates(model, options, steppedRanks, { grid, names });
  const sources = physics.source(state, steppedRanks);
  const fluxes = physics.flux(state);
  const sourceOf = ({ name }: Field): Term =>
    added[name] ? sources[name].plus(replaced(added[name], present)) : sources[name];
  const rates = new Map(stepped.map((field) => [field, sourceOf(field)]));
  const fractions = fractionsAmong(passiveNames.map((name) => fields[name])).map((set) =>
    set.map((field) => present.get(field) as Derived),
  );
  const acousticMomentum = acousticMomentumOf(physics, initial, grid, evaluator);
  const equations: WrittenEquations = {
    acousticMomentum,
    ...unknowns,
    physics,
    solver,
    state,
    fractions,
    fluxes,
    sources: rates,
    film,
    killingAxis,
  };
  const velocities = pushedVariables(model, primitives);
  return {
    name: model.name,
    fields: entropy ? [...stepped, entropy.field] : stepped,
    variables,
    recoverable: new Map(entropy ? [[entropy.field, entropy.ofConserved]] : []),
    replacements: present,
    fluid: fluidOf(equations),
    velocities,
    amountsWith(variable, values) {
      if (!Object.values<Term>(variables).includes(variable)) return undefined;
      const carried = entropy ? [...passive, entropy] : passive;
      const amounts = [
        ...conserved.map((field) => [field, state[field.name]] as const),
        ...carried.map(({ field, value }) => [field, value.times(state[model.carrier as string])] as const),
      ];
      // The other variables keep their values, so they are not opened.
      const kept = new Map<Term, Term>(
        Object.values(variables).map((other) => [other, other === variable ? values : other]),
      );
      return new Map(amounts.map(([field, amount]) => [field, replaced(amount, kept)]));
    },
    terms: [...Object.values(state), ...rates.values(), ...Object.values(fluxes)],
    lower(lowering) {
      const vectors = Object.values(primitives).filter(({ rank }) => rank === 1 && model.momentum);
      if (velocities.length === 0) for (const vector of vectors) refuseUnpushed(grid, lowering.conditions, vector);
      const used = options.riemann === undefined ? inEdition(lowering.scheme.edition, solver) : solver;
      return lowerLaw(
        lowering,
        withSplitFluxes(lowering.forms, { ...equations, solver: used }),
        dualEnergy === undefined,
      );
    },
  };
}
