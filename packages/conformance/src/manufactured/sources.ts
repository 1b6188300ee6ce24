// What must be added to the equations of a case, so that some formulas solve them.
import {
  analytic,
  div,
  dot,
  exactly as exactOperators,
  type Field,
  Forms,
  known,
  motion,
  type Names,
  outer,
  ownCarriage,
  Reader,
  readValue,
  type Term,
  tensorOf,
  transport,
  type Value,
} from "@fluxfold/forms";
import { covariantGradient, type Tensor, TIME, tensors } from "@fluxfold/geometry";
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

/** The time derivative at rest in space. */
function changeOf(grid: Grid, formula: Term): Term {
  const value = tensorOf(analytic(formula));
  const change = grid.motion?.changeAtRest(value) ?? tensors.map(value, (component) => differentiate(component, TIME));
  return known(change, `the change of ${formula.label}`, grid);
}

/** A value that reads fields, at the solution. */
function atSolution(grid: Grid, value: Tensor, exactly: Exactly, gradient: (operand: Tensor) => Tensor): Tensor {
  return exactOperators(grid, {
    given: (atom) => (atom.kind === "held" ? tensorOf(exactly(atom.holder)) : undefined),
    gradient,
  })(value);
}

export function sourceOf({ kind, field, term }: Equation, exactly: Exactly): Term {
  const rest = exactly(term).negated();
  return kind === "rate" ? rest.plus(changeOf(field.grid, exactly(field))) : rest;
}

/** An equation's term, with the flux that moving faces sweep up. A field that only `advect` carries has no such flux. */
function withSweeping(reader: Reader, { kind, field, term }: Equation): Term {
  if (kind !== "rate" || !reader.grid.motion?.slides) return term;
  const isAdvected = ownCarriage(reader.read(term), reader.read(field))?.kind === "advect";
  return isAdvected ? term : term.plus(transport(field, motion(reader.grid)));
}

/** The sum of the fluxes that `no-flux` closes, at the solution. A vector whose only flux is a pressure has none. */
export function fluxOf(grid: Grid, equation: Equation, exactly: Exactly): Term | undefined {
  const { kind, field } = equation;
  const reader = new Reader(grid);
  const forms = new Forms(reader, { isFluxForm: true, hasInflow: () => false, givenSides: () => [] });
  forms.declare(field, kind, reader.read(withSweeping(reader, equation)));
  const closing = forms.closing(field);
  const fluxes = closing?.written ?? [];
  if (fluxes.length === 0 || !(field.rank === 0 || closing?.diffuses || fluxes.some((own) => own.isCarried)))
    return undefined;
  const gradient = (value: Tensor): Tensor => covariantGradient(grid.chart.forms, value);
  const total = tensors.sum(fluxes.map(({ factor, flux }) => tensors.scale(flux, factor)));
  const exact = atSolution(grid, tensors.scale(total, forms.signOf(field)), exactly, gradient);
  return known(exact, `the flux of ${field.name}`, grid);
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

/** The force of an atmosphere's acceleration and of a surface's fling, and its work. */
function weightOf({ atmosphere, carrier, momentum }: Model, state: Variables, grid: Grid): Variables {
  if (!carrier || !momentum) return {};
  const fling = known<1>(grid.motion?.fling ?? tensors.zero(1, grid.chart.dimension), "the fling of the surface", grid);
  const acceleration = atmosphere ? fling.plus(state[atmosphere.parameter] as Term<1>) : fling;
  const work = atmosphere?.energy && { [atmosphere.energy]: dot(state[momentum] as Term<1>, acceleration) };
  return { [momentum]: acceleration.times(state[carrier] as Term<0>), ...work };
}

/**
 * Where space is strained at the rate D, a momentum m loses D . m, and the energy loses the work D : P. P is the momentum's flux
 * without its viscous stress, which does not see the stretching.
 */
function stretchingOf(physics: Physics, grid: Grid, variables: Variables, exactly: Exactly): Variables {
  const { momentum, atmosphere } = physics.model;
  if (!momentum || !grid.motion?.stretches) return {};
  const { strain } = grid.motion;
  const state = physics.complete(variables);
  const lossOf = (value: Tensor): Term => known(tensors.scale(value, -1), "the stretching of space", grid);
  const slowing = lossOf(tensors.dot(strain, tensorOf(exactly(state[momentum]))));
  if (!atmosphere?.energy) return { [momentum]: slowing };
  const level = ({ rank }: Tensor): Tensor => tensors.zero(rank + 1, grid.chart.dimension);
  const inviscid = atSolution(grid, new Reader(grid).read(physics.flux(state)[momentum]), exactly, level);
  return { [momentum]: slowing, [atmosphere.energy]: lossOf(tensors.trace(tensors.dot(strain, inviscid))) };
}

/** For each conserved variable q of a model, dq/dt + div(flux) + its thinning - source - its further rate, at the solution. */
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
  const stretching = stretchingOf(physics, grid, Object.fromEntries([...parameters, ...variables]), exactly);
  const forces = [weightOf(model, state, grid), stretching, ...balancedSource(model, state, grid)];
  const strain = grid.motion?.strain ?? tensors.zero(2, grid.chart.dimension);
  const dilation = known<0>(tensors.trace(strain), "the dilation of space", grid);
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
          changeOf(grid, amount)
            .plus(amount.times(dilation))
            .plus(div(flux as Term<1>))
            .minus(source),
        ),
      ];
    }),
  );
}
