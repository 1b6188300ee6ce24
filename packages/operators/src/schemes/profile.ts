// A vector that is taken off a scalar's gradient is the scalar's profile: what it would rise by within each cell if the two balanced.

import { type FaceVector, keyOf } from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import type { Profile } from "../discrete/stored.js";
import { linkedCells, type Offsets, type Stored } from "../discrete/stored.js";
import type { Context } from "./context.js";

const profiles = new WeakMap<Context, Map<string, Profile>>();

/** The same array, with differences that leave out the circulations of a vector. */
export function withProfile(context: Context, stored: Stored, less?: FaceVector): Stored {
  if (!less) return stored;
  const known = profiles.get(context) ?? new Map<string, Profile>();
  const offsetsAlong = (axis: number): [number, Offsets] => {
    const [lower, upper] = linkedCells(
      context,
      less.map((half) => tensors.part(context.atCells(half), axis)),
      axis,
      1,
    );
    return [axis, [lower, upper]];
  };
  const profile = known.get(keyOf(less)) ?? new Map(context.grid.resolved.map(offsetsAlong));
  profiles.set(context, known.set(keyOf(less), profile));
  return stored.copy(profile, { profile });
}
