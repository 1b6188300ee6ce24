// Reads what a case or a program sets for a model.

import { choose, FluxfoldError, type Path, short, unknownName, within } from "@fluxfold/errors";
import { analytic, cellValues, fixed, type Names, readValue, Term, tensorOf, type Value } from "@fluxfold/forms";
import { checkSymmetry, type Grid } from "@fluxfold/mesh";
import { canonicalName, isConstant } from "@fluxfold/symbolic";
import type { Model, Variables } from "./model.js";

/** A model's settings. Any further key is one of its parameters. */
export interface LawOptions {
  /** The Riemann solver, by name. */
  readonly riemann?: string;
  /** `momentum`, the default, or `angular-momentum`. */
  readonly conserve?: string;
  /** The names of further fields that the flow carries along. */
  readonly passive?: readonly string[];
  /** `rates` is a map from conserved variables to what is added to their rates. `dual-energy` is true or false. */
  readonly [parameter: string]: Value | boolean | undefined;
}

const SETTINGS = ["name", "riemann", "conserve", "passive", "rates", "dual-energy"];

/** A setting, unless the model has a parameter of that name. */
const settingOf = (model: Model, options: LawOptions, key: string): LawOptions[string] =>
  Object.hasOwn(model.parameters ?? {}, key) ? undefined : options[key];

/** `rangeOf` gives a term's least and greatest initial value, if that can be known before the run. */
export function readParameters(
  model: Model,
  options: LawOptions,
  grid: Grid,
  names: Names,
  rangeOf = (term: Term): readonly number[] => cellValues(term, grid).range(),
): Variables {
  const keys = [...SETTINGS, ...Object.keys(model.parameters ?? {})];
  const stray = Object.keys(options).find((key) => !keys.includes(key));
  if (stray) throw unknownName(`setting of ${model.name}`, stray, keys, { path: ["model", stray] });
  const entries = Object.entries(model.parameters ?? {}).map(([name, parameter]) => {
    const { rank = 0, constant, above, atLeast } = parameter;
    const path: Path = ["model", name];
    const given = options[name] ?? parameter.default;
    if (given === undefined) throw new FluxfoldError(`the model ${model.name} needs "${name}"`, { path: ["model"] });
    const written = readValue(given as Value, { grid, names, rank, path });
    const term = analytic(constant ? fixed(written, `the model ${model.name}`) : written);
    within(path, () => {
      const formula = term.fields.size === 0 ? tensorOf(term) : undefined;
      if (formula) checkSymmetry(grid, formula, term.label);
      const [first] = formula?.components ?? [];
      const value = first && isConstant(first) ? first.value : undefined;
      if ((constant && value === undefined) || !Number.isFinite(value ?? 0))
        throw new FluxfoldError(`${name} must be a finite constant`);
      if (above === undefined && atLeast === undefined) return;
      const least = value ?? rangeOf(term)[0];
      if (above !== undefined && least <= above)
        throw new FluxfoldError(`${name} must be greater than ${above}, not ${short(least)}`);
      if (atLeast !== undefined && least < atLeast)
        throw new FluxfoldError(`${name} must be at least ${atLeast}, not ${short(least)}`);
    });
    return [name, term];
  });
  return Object.fromEntries(entries);
}

/** What is added to the rates of the conserved variables, whose ranks are given. */
export function readRates(
  model: Model,
  options: LawOptions,
  ranks: Readonly<Record<string, number>>,
  context: { readonly grid: Grid; readonly names: Names },
): Variables {
  const rates = settingOf(model, options, "rates") ?? {};
  const known = Object.keys(ranks);
  if (typeof rates !== "object" || Array.isArray(rates) || rates instanceof Term) {
    const reason = `rates is a map from conserved variables to formulas, as in {${known[0]}: 0.1}`;
    throw new FluxfoldError(reason, { path: ["model", "rates"] });
  }
  const entries = Object.entries(rates).map(([key, value]) => {
    const name = canonicalName(key);
    const path = ["model", "rates", key];
    if (!known.includes(name)) throw unknownName(`conserved variable of ${model.name}`, key, known, { path });
    return [name, readValue(value, { ...context, rank: ranks[name], path })];
  });
  return Object.fromEntries(entries);
}

/** Whether the pressure of a cold flow comes from its entropy; nothing if that is left to us. */
export function readDualEnergy(model: Model, options: LawOptions): boolean | undefined {
  const given = settingOf(model, options, "dual-energy");
  const path = ["model", "dual-energy"];
  if (given === undefined) return undefined;
  if (!model.entropy) throw new FluxfoldError(`the model ${model.name} has no entropy`, { path });
  const words = ["true", "yes", "on", "false", "no", "off"];
  return words.indexOf(choose("value of dual-energy", String(given), words, path)) < 3;
}

export function readConserve({ conserve = "momentum" }: LawOptions): "momentum" | "angular-momentum" {
  return choose("quantity to conserve", conserve, ["momentum", "angular-momentum"], ["model", "conserve"]);
}
