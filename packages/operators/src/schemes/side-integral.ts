// The integral over a side, from the fluxes and the face values that the scheme has there.

import { FluxfoldError, type Path, within } from "@fluxfold/errors";
import {
  type Atom,
  addendsOf,
  allAtomsIn,
  holdersIn,
  isFlux,
  isNamed,
  reachable,
  replacingAtoms,
  sideIntegrand,
} from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { type Output, Store } from "@fluxfold/kernels";
import { type Side, sumOverRows } from "@fluxfold/mesh";
import { add, type Expr, mul, quotient, sum } from "@fluxfold/symbolic";
import type { Step } from "../discrete/steps.js";
import type { Context } from "./context.js";
import { onFaces } from "./faces.js";

/** What the fluxes of a divergence in canonical form take across the faces of an axis. */
function fluxOf(context: Context, divergence: Tensor, axis: number): Tensor {
  const parts = addendsOf(divergence, isFlux).addends.map(({ factor, atom }) =>
    tensors.outer(context.atFaces(tensors.of(factor), axis), context.fluxes(atom).faces.get(axis) as Tensor),
  );
  return tensors.sum([tensors.scale(divergence, 0), ...parts]);
}

/** A gradient on the faces, with the normal derivative that the flux of its Laplacian has. */
function asInLaplacian(context: Context, operand: Tensor, gradient: Tensor, measure: Atom, axis: number): Tensor {
  const { geometry, forms } = context;
  const { reader } = forms;
  const laplacian = forms.value(reader.divergence(reader.gradient(operand, measure), measure), "value");
  const slope = tensors.map(fluxOf(context, laplacian, axis), (flux) => quotient(flux, geometry.area(axis)));
  const normal = geometry.normal(axis);
  return tensors.add(gradient, tensors.outer(tensors.sub(slope, tensors.dot(gradient, normal)), normal));
}

/** A value in which fields are extrapolated to the faces where no condition gives them, as for a scalar that flows out, or a pressure at a wall. */
function continued(context: Context, value: Tensor, side: Side): Tensor {
  const { conditions } = context;
  const isFree = ({ holder, rank }: Atom<"held">): boolean => {
    const own = conditions.check(holder);
    const kind = own.on(side)?.kind;
    return rank === 0 && (kind?.name === "outflow" || (kind?.closed === true && own.isImplied(side)));
  };
  return replacingAtoms((atom) =>
    atom.kind === "held" && (conditions.lacksWhole(atom.symbols) || isFree(atom))
      ? context.forms.reader.atoms.supplied(atom.rank, atom, {
          reads: [atom.symbols],
          atCells: () => context.atCells(atom.symbols),
        })
      : undefined,
  )(value);
}

/** What each face of a side adds, for a kernel that sweeps the cells there. */
function amountOn(context: Context, measure: Atom<"measure">, side: Side): Expr {
  const { geometry, forms } = context;
  const { axis } = side;
  const outward = 2 * side.end - 1;
  const { divergence, rest } = sideIntegrand(forms, measure);
  const [value] = onFaces(context, axis, {
    normal: tensors.scale(geometry.normal(axis), outward),
    gradient: (operand, gradient) => asInLaplacian(context, operand, gradient, measure, axis),
  })(forms.onFaces(continued(context, rest, side), "value")).components;
  const [flux] = fluxOf(context, divergence, axis).components;
  return geometry.onSide(tensors.of(add(mul(outward, flux), mul(value, geometry.area(axis)))), side).components[0];
}

/** The measures that the conditions on the side of a measure read, each with the place of its condition. */
function neededBy(
  { conditions, forms, geometry }: Context,
  measure: Atom<"measure">,
): Map<Atom<"measure">, Path | undefined> {
  const { reduction, integrand } = measure;
  const sides = geometry.sides.filter(
    (side) => side.kind === "boundary" && reduction.by === "side" && isNamed(side, reduction.name),
  );
  const needed = new Map<Atom<"measure">, Path | undefined>();
  for (const holder of holdersIn(integrand)) {
    for (const side of sides) {
      const { data = {}, path } = conditions.check(holder).on(side) ?? {};
      const atoms = Object.values(data).flatMap((term) => allAtomsIn(forms.reader.data(conditions.present(term))));
      for (const atom of atoms) if (atom.kind === "measure") needed.set(atom, path);
    }
  }
  return needed;
}

/** Refuses a measure that the conditions on its own side read, be it by way of other sides. */
function refuseCircle(context: Context, measure: Atom<"measure">, name: string): void {
  for (const [first, path] of neededBy(context, measure)) {
    if (!reachable([first], (other) => [...neededBy(context, other).keys()]).has(measure)) continue;
    const cause = `a condition on ${name} reads ${first.label}, which needs that condition`;
    throw new FluxfoldError(`${cause}; make the measure a field of its own, as in m: {solve: m = ${first.label}}`, {
      path,
    });
  }
}

export function sideIntegral(context: Context, measure: Atom<"measure">, name: string): Expr {
  const { geometry, grid, producers } = context;
  const sides = geometry.sides.filter((side) => isNamed(side, name));
  refuseCircle(context, measure, name);
  const parts = sides.map((side) => {
    const store = new Store();
    const rows = geometry.rowStore(1);
    const create = (): Step[] => {
      const output: Output = { target: rows.at(), value: amountOn(context, measure, side), reduce: "sum" };
      return [geometry.kernel(side, [], [output]), { store, rows, gather: sumOverRows(grid, 1) }];
    };
    // The body is made late, since the conditions of another side may be waiting for this value.
    let steps: Step[] | undefined;
    const body = (): Step[] => {
      steps ??= within(measure.path, create);
      return steps;
    };
    producers.set(store, { body, standsAlone: true });
    return store.at();
  });
  return sum(parts);
}
