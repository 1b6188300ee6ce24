// What must be added to the equations of a case, so that some formulas solve them.
import {
  analytic,
  div,
  dot,
  exactly as exactOperators,
  type Field,
  Forms,
  known,
  type Names,
  outer,
  Reader,
  readValue,
  type Term,
  tensorOf,
  type Value,
} from "@fluxfold/forms";
import { covariantGradient, TIME, tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import {
  type LawOptions,
  MODELS,
  type Model,
  Physics,
  readParameters,
  type Variables,
  variablesOf,
} from "@fluxfold/models";
import type { Equation } from "@fluxfold/solvers";
import { canonicalName, differentiate, substitute, variable, ZERO } from "@fluxfold/symbolic";
import type { Entries } from "../written-case.js";

/** Puts the solutions in the place of the fields, and applies the operators exactly. */
export type Exactly = (term: Term) => Term;

function changeOf(formula: Term): Term {
  const change = tensors.map(tensorOf(analytic(formula)), (component) => differentiate(component, TIME));
  return known(change, `the change of ${formula.label}`, formula.grid);
}

export function sourceOf({ kind, field, term }: Equation, exactly: Exactly): Term {
  const rest = exactly(term).negated();
  return kind === "rate" ? rest.plus(changeOf(exactly(field))) : rest;
}

/** The sum of the fluxes that `no-flux` closes, at the solution. A vector whose only flux is a pressure has none. */
export function fluxOf(grid: Grid, { kind, field, term }: Equation, exactly: Exactly): Term | undefined {
  const reader = new Reader(grid);
  const forms = new Forms(reader, { isFluxForm: true, hasInflow: () => false, givenSides: () => [] });
  forms.declare(field, kind, reader.read(term));
  const closing = forms.closing(field);
  const fluxes = closing?.written ?? [];
  if (fluxes.length === 0 || !(field.rank === 0 || closing?.diffuses || fluxes.some(({ isCarried }) => isCarried)))
    return undefined;
  const evaluate = exactOperators(grid, {
    given: (atom) => (atom.kind === "held" ? tensorOf(exactly(atom.holder)) : undefined),
    gradient: (value) => covariantGradient(grid.chart.forms, value),
  });
  const total = tensors.sum(fluxes.map(({ factor, flux }) => tensors.scale(flux, factor)));
  return known(evaluate(tensors.scale(total, forms.signOf(field))), `the flux of ${field.name}`, grid);
}

/**
 * The source that a well-balanced model gives as a force on each face, in the limit of small cells. That force is zero where the
 * face has the centre's values, so its sum over the faces is its derivative along each unit vector, with that as the normal.
 */
function balancedSource({ equilibrium }: Model, given: Variables, grid: Grid): Variables[] {
  if (!equilibrium) return [];
  const centre = { ...given, ...equilibrium.levels(given) };
  const distance = variable("distance");
  const atCentre = substitute((leaf) => (leaf === distance ? ZERO : undefined));
  const each = (values: Variables, change: (value: Term) => Term): Variables =>
    Object.fromEntries(Object.entries(values).map(([name, value]) => [name, change(value)]));
  return grid.axes.map((_, a) => {
    const unit = tensors.part(tensors.identity(grid.chart.dimension), a);
    const face = each(centre, (value) => {
      const own = tensorOf(analytic(value));
      const slope = tensors.dot(covariantGradient(grid.chart.forms, own), unit);
      return known(tensors.add(own, tensors.scale(slope, distance)), value.label, grid);
    });
    return each(equilibrium.force(face, face, centre, known<1>(unit, "a normal", grid)), (force) =>
      known(
        tensors.map(tensorOf(force), (part) => atCentre(differentiate(part, distance))),
        force.label,
        grid,
      ),
    );
  });
}

/** The force of an atmosphere's acceleration, and its work. */
function weightOf({ atmosphere, carrier = "", momentum = "" }: Model, state: Variables): Variables {
  if (!atmosphere) return {};
  const acceleration = state[atmosphere.parameter] as Term<1>;
  const work = atmosphere.energy && { [atmosphere.energy]: dot(state[momentum] as Term<1>, acceleration) };
  return { [momentum]: acceleration.times(state[carrier] as Term<0>), ...work };
}

/** For each conserved variable q of a model, dq/dt + div(flux) - source - its further rate, at the solution. */
export function modelSources(grid: Grid, settings: Entries, names: Names, exactly: Exactly): Map<string, Term> {
  const model = grid.catalog.find(MODELS, String(settings.name));
  const physics = new Physics(model, grid);
  const passive = [settings.passive ?? []].flat().map((name) => canonicalName(String(name)));
  const variables = [...Object.keys(variablesOf(model)), ...passive].map(
    (name) => [name, names.get(name) as Field] as const,
  );
  const parameters = Object.entries(readParameters(model, settings as LawOptions, grid, names, () => [Number.NaN]));
  const state = physics.complete(
    Object.fromEntries([...parameters, ...variables].map(([name, term]) => [name, exactly(term)])),
  );
  const fluxes = physics.flux(state);
  const sources = physics.source(state, Object.fromEntries(passive.map((name) => [name, state[name].rank])));
  const forces = [weightOf(model, state), ...balancedSource(model, state, grid)];
  const { carrier = "" } = model;
  const balances = [
    ...Object.keys(model.conserved).map((name) => ({ name, amount: state[name], flux: fluxes[name] })),
    ...passive.map((name) => ({
      name,
      amount: state[name].times(state[carrier] as Term<0>),
      flux: outer(state[name], fluxes[carrier]),
    })),
  ];
  const rates = new Map(
    Object.entries((settings.rates ?? {}) as Entries).map(([name, rate]) => [canonicalName(name), rate]),
  );
  return new Map(
    balances.map(({ name, amount, flux }) => {
      const further = readValue((rates.get(name) ?? 0) as Value, { grid, names, rank: amount.rank });
      const source = forces.reduce(
        (total, own) => (own[name] ? total.plus(own[name]) : total),
        sources[name].plus(further),
      );
      return [
        name,
        exactly(
          changeOf(amount)
            .plus(div(flux as Term<1>))
            .minus(source),
        ),
      ];
    }),
  );
}
