// Quantities on faces that two panels must agree on.
import type { Tensor } from "@fluxfold/geometry";
import { type Grid, type Link, seamFaces } from "@fluxfold/mesh";
import type { Lowering } from "./lowering.js";
import type { Step } from "./plan.js";
import { haloOf } from "./stored.js";

type SeamFace = ReturnType<typeof seamFaces>[number];

const faces = new WeakMap<Grid, SeamFace[]>();

/**
 * Stores tensors on the faces of every axis, and then overwrites entries on the seams by links. `values[n][t]` lists the
 * `perAxis` versions of tensor t on axis n; they lie in the slots from `n*perAxis` on.
 */
function linked(
  lowering: Lowering,
  key: string,
  values: readonly (readonly (readonly Tensor[])[])[],
  linksAt: (face: SeamFace) => Link[],
): Tensor[][][] {
  const { geometry, grid } = lowering;
  const perAxis = values[0][0].length;
  const stores = values[0].map(([{ rank }]) => geometry.store(rank, perAxis * values.length));
  const results = values.map((list, n) =>
    list.map((versions, t) => versions.map(({ rank }, v) => geometry.read(stores[t], rank, n * perAxis + v))),
  );
  const kernels = grid.resolved.map((axis, n) =>
    geometry.kernel(
      { axis },
      values[n].flat().map((value, i) => [results[n].flat()[i], value]),
    ),
  );
  if (!faces.has(grid)) faces.set(grid, seamFaces(grid));
  const links = stores.map((store, t) => ({
    store,
    halo: haloOf(grid, key, values[0][t][0].rank, () => (faces.get(grid) ?? []).flatMap(linksAt)),
  }));
  const steps: Step[] = [...kernels, ...links];
  for (const store of stores) lowering.producers.set(store, { body: () => steps });
  return results;
}

/** One flux for each seam face: the panel with the lower number computes it, and the other takes it over. */
export function shareSeamFluxes(lowering: Lowering, fluxes: readonly (readonly Tensor[])[]): Tensor[][] {
  const rank = ({ panel, axis, end }: SeamFace["here"]): number => 6 * panel + 2 * axis + end;
  const takeOver = ({ block, here, there, rotation }: SeamFace): Link[] => {
    const tap = { ...there, slot: there.axis, weight: here.end === there.end ? -1 : 1, rotation: () => rotation };
    return rank(here) > rank(there) ? [{ block, target: { ...here, slot: here.axis }, taps: [tap] }] : [];
  };
  return linked(
    lowering,
    "seam fluxes",
    fluxes.map((list) => list.map((flux) => [flux])),
    takeOver,
  ).map((list) => list.flat());
}

/** Pairs of states below and above each face, where at a seam the outer one is what the other panel reconstructed. */
export function shareSeamStates(lowering: Lowering, states: readonly (readonly (readonly Tensor[])[])[]): Tensor[][][] {
  return linked(lowering, "seam states", states, ({ block, here, there, rotation }) => [
    {
      block,
      target: { ...here, slot: 2 * here.axis + here.end },
      taps: [{ ...there, slot: 2 * there.axis + 1 - there.end, weight: 1, rotation: () => rotation }],
    },
  ]);
}
