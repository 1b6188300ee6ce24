// Which runs can do without bounds in their stages, and correct the fluxes of each step once.

import { type Path, within } from "@fluxfold/errors";
import { addendsOf, allAtomsIn, type Field, fieldsIn, holderOf, isCarried, Noise } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { isConstant } from "@fluxfold/symbolic";
import { boundariesOf } from "../discrete/stored.js";
import type { Context } from "../schemes/context.js";
import type { Carried } from "../schemes/upwinding.js";
import type { KeptSet } from "./keep.js";

/** A field's equation, as far as it matters here. */
interface Equation {
  readonly kind: string;
  readonly field: Field;
  readonly value: Tensor;
  readonly path?: Path;
  readonly keep?: KeptSet;
}

type Setting = Pick<Context, "forms" | "conditions" | "geometry">;

/** A rate as `source` less one term that carries the field itself. Nothing, if it has another form. */
export function splitCarried(field: Field, rate: Tensor): { atom: Carried; source: Tensor } | undefined {
  const { addends, rest } = addendsOf<Carried["kind"]>(rate, isCarried);
  if (addends.length !== 1) return undefined;
  const [{ factor, atom }] = addends;
  const isOwn = isConstant(factor) && factor.value === -1 && holderOf(atom.parts[0].operand) === field;
  return isOwn ? { atom, source: rest } : undefined;
}

/**
 * Whether every velocity is independent of the stepped fields, and every scalar is only carried and fed by such a source.
 * A stage may then leave the bounds, since nothing else reads it, and the exact solution has bounds that are known.
 */
export function onlyCarries({ forms, conditions, geometry }: Setting, equations: readonly Equation[]): boolean {
  const rates = equations.filter(({ kind }) => kind === "rate");
  const solves = equations.filter(({ kind }) => kind === "solve");
  const reads = (value: Tensor, some: readonly Equation[]): boolean =>
    [...fieldsIn(value)].some((read) => read instanceof Noise || some.some(({ field }) => field === read));
  const changing = solves.some(({ value }) => reads(value, rates)) ? equations : rates;
  const scalars = rates.filter(({ field }) => field.rank === 0);
  const isPassive = ({ upwinding, parts }: Carried): boolean =>
    upwinding.by === "flow" && !upwinding.guide && !reads(parts[0].velocity, changing);
  // Under a given slope or flux, what enters may pass all values that the run has seen.
  const hasKnownInflow = (field: Field, side: Side): boolean => {
    const condition = conditions.check(field).on(side);
    if (!condition) return true;
    const { outside, open, closed } = condition.kind;
    const data = Object.values(condition.data);
    if (outside === "value") return !data.some((term) => reads(forms.reader.data(term), changing));
    return data.length === 0 && Boolean(outside || open || closed);
  };
  const fits = ({ field, path, keep }: Equation): boolean => {
    const rate = within(path, () => forms.equation(field));
    const carried = allAtomsIn(rate).filter(isCarried);
    if (carried.length === 0 || !carried.every(isPassive)) return false;
    if (field.rank > 0) return !keep?.bounds.length && !reads(rate, scalars);
    const carriage = splitCarried(field, rate);
    if (!carriage || reads(carriage.source, changing)) return false;
    return boundariesOf(geometry).every((side) => hasKnownInflow(field, side));
  };
  return rates.length > 0 && rates.every(fits);
}
