// A face value on a side reads more than its own cell. For an operator to be adjoint to another, or to itself, what
// crosses that face must be handed back to the same cells with the same weights.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Region } from "@fluxfold/kernels";
import type { Side } from "@fluxfold/mesh";
import { differentiate, type Expr, mul, substitute, sum } from "@fluxfold/symbolic";
import { symmetricDerivative } from "./differences.js";
import type { Fluxes } from "./fluxes.js";
import { cellAt, type Geometry, placesAt } from "./geometry.js";
import { firstCell, innerSlopeTransposed, slantSteps } from "./level.js";
import { atCells } from "./located.js";
import { packingFor } from "./packing.js";
import { facesBeside } from "./regions.js";
import type { Step } from "./steps.js";
import { type Arrays, linkSteps, type Stored } from "./stored.js";

/** What is added as an adjoint boundary flux to the cells of a side, in the face's frame and for a kernel that sweeps those cells. */
export interface AdjointBoundaryFlux {
  /** To the face's own cell. It adds to the flux out through the face. */
  readonly outward?: Tensor;
  /** For each coordinate along the side, what the transposed derivative along it acts on. */
  readonly alongSide?: ReadonlyMap<number, Tensor>;
}

/** T' y, where level = (1 + T) (first cell). */
export function throughSlant(geometry: Geometry, side: Side, y: () => Tensor): AdjointBoundaryFlux {
  return {
    alongSide: new Map([...slantSteps(geometry, side)].map(([along, step]) => [along, tensors.scale(y(), step)])),
  };
}

/** L' y, where L is the derivative of a stored value's face value with respect to its cells. It is found by the chain rule. */
export function throughFaceValue(stored: Stored, side: Side, y: () => Tensor): AdjointBoundaryFlux {
  const real = firstCell(stored, side);
  const meanings = new Map<Expr, Expr>();
  const standIn = (tensor: Tensor): Tensor => {
    const unknown = stored.arrays.geometry.unknown(tensor.rank);
    for (const [c, symbol] of unknown.components.entries()) meanings.set(symbol, tensor.components[c]);
    return unknown;
  };
  const value = standIn(real.value);
  const slopes = new Map<number, Tensor>();
  const slope = (along: number): Tensor => {
    if (!slopes.has(along)) slopes.set(along, standIn(real.slope(along)));
    return slopes.get(along) as Tensor;
  };
  const face = stored.closure(side)?.faceValue(stored, { value, slope }).components ?? [];
  const withMeanings = substitute((leaf) => meanings.get(leaf));
  let mismatch: Tensor | undefined;
  const transposed = (inputs: Tensor): Tensor =>
    tensors.map(inputs, (input) => {
      const column = face.map((entry) => withMeanings(differentiate(entry, input)));
      if (tensors.isZero(tensors.vector(column))) return column[0];
      mismatch ??= y();
      const { components } = mismatch;
      return sum(column.map((entry, c) => mul(entry, components[c])));
    });
  return {
    outward: transposed(value),
    alongSide: new Map([...slopes].map(([along, inputs]) => [along, transposed(inputs)])),
  };
}

/** What is added to an array in a region. */
interface Addition {
  readonly region: Region;
  readonly value: Tensor;
  /** The entry that it is added to, given the array. */
  target(values: Tensor): Tensor;
}

/** An array that is zero but for some additions, which may overlap. */
function sparseArray({ geometry, producers }: Arrays, rank: number, all: readonly Addition[]): Tensor {
  const zero = tensors.zero(rank, geometry.dimension);
  const additions = all.filter(({ value }) => !tensors.isZero(value));
  if (additions.length === 0) return zero;
  const store = geometry.store(rank, 1, packingFor(additions.map(({ value }) => value)));
  const values = geometry.read(store, rank);
  const kernel = ({ region, target }: Addition, value: Tensor): Step => ({
    ...geometry.kernel({}, [[target(values), value]]),
    region,
  });
  const body = [
    ...additions.map((addition) => kernel(addition, zero)),
    ...additions.map((addition) => kernel(addition, tensors.add(addition.target(values), addition.value))),
  ];
  producers.set(store, { body: () => body });
  return values;
}

const toFirstCell = (geometry: Geometry, side: Side, tensor: Tensor): Tensor =>
  geometry.carry(tensor, side.axis, placesAt(side).face, cellAt(0));

/** The flux between the first cells of a side, along a coordinate that has cells. */
function betweenFirstCells(arrays: Arrays, side: Side, along: number, handed: Tensor): Addition {
  const { geometry, grid, producers } = arrays;
  const store = geometry.store(handed.rank);
  const values = atCells(geometry.read(store, handed.rank));
  const body = [geometry.kernel(side, [[values, toFirstCell(geometry, side, handed)]])];
  const links = linkSteps(grid, store, handed.rank, along, 1);
  producers.set(store, { body: () => body, links: () => links });
  return {
    region: facesBeside(grid, side, along),
    value: innerSlopeTransposed(geometry, values, along),
    target: (array) => array,
  };
}

/** All that is added as an adjoint boundary flux, as fluxes that are zero but next to the sides. */
export function fromBoundaryFluxes(
  arrays: Arrays,
  rank: number,
  boundaryFluxes: ReadonlyMap<Side, AdjointBoundaryFlux>,
): Fluxes {
  const { geometry, grid } = arrays;
  const onFaces = new Map(grid.resolved.map((axis): [number, Addition[]] => [axis, []]));
  const inCells: Addition[] = [];
  for (const [side, { outward, alongSide = [] }] of boundaryFluxes) {
    const { axis, end } = side;
    const region = geometry.region(side);
    if (outward) {
      const value = tensors.scale(outward, 2 * end - 1);
      onFaces.get(axis)?.push({ region, value, target: (array) => geometry.onSide(array, side) });
    }
    for (const [along, handed] of alongSide) {
      if (tensors.isZero(handed)) continue;
      if (grid.axes[along].symmetric) {
        const turned = symmetricDerivative(geometry, geometry.move(handed, axis, -end), along, { axis });
        const value = toFirstCell(geometry, side, tensors.scale(geometry.onSide(turned, side), -1));
        inCells.push({ region, value, target: (array) => array });
      } else onFaces.get(along)?.push(betweenFirstCells(arrays, side, along, handed));
    }
  }
  return {
    faces: new Map([...onFaces].map(([axis, additions]) => [axis, sparseArray(arrays, rank, additions)])),
    centre: sparseArray(arrays, rank, inCells),
  };
}
