import { definePlugin, type Plugin } from "@fluxfold/plugin";
import { dot, outer } from "../terms/algebra.js";
import type { Term } from "../terms/term.js";
import { type BoundaryFace, defineBoundaryKind } from "./kind.js";

/** The extrapolated value, with its normal part replaced. */
function withNormalPart({ extrapolated, normal }: BoundaryFace, part: Term): Term {
  return extrapolated.plus(outer(part.minus(dot(extrapolated, normal)), normal));
}

/** The part of the level that the mirror keeps. */
const mirrored = ({ level, reflect }: BoundaryFace): Term => level.plus(reflect(level)).times(0.5);

export const freeSlip = defineBoundaryKind({ name: "free-slip", outside: "mirror", slips: true, faceValue: mirrored });

export const boundaryKinds: Plugin = definePlugin({
  name: "fluxfold/boundary-kinds",
  provides: [
    defineBoundaryKind({
      name: "value",
      data: { value: "whole" },
      outside: "value",
      faceValue: (_, { value }) => value,
    }),
    defineBoundaryKind({ name: "exact", outside: "value", faceValue: (face) => face.exact }),
    defineBoundaryKind({
      name: "derivative",
      data: { value: "whole" },
      faceValue: ({ level, distance }, { value }) => level.plus(value.times(distance)),
    }),
    defineBoundaryKind({
      name: "curvature",
      data: { value: "whole" },
      faceValue: (face, { value }) => face.withCurvature(value),
    }),
    defineBoundaryKind({
      name: "robin",
      data: { coefficient: "scalar", value: "whole" },
      outside: "face",
      faceValue: ({ level, distance }, { coefficient, value }) =>
        level.plus(value.times(distance)).over(coefficient.times(distance).plus(1)),
    }),
    defineBoundaryKind({
      name: "normal-value",
      data: { value: "normal" },
      normalOnly: true,
      givesFlow: true,
      faceValue: (face, { value }) => withNormalPart(face, value),
    }),
    defineBoundaryKind({
      name: "normal-derivative",
      data: { value: "normal" },
      normalOnly: true,
      faceValue: (face, { value }) =>
        withNormalPart(face, dot(face.level, face.normal).plus(value.times(face.distance))),
    }),
    defineBoundaryKind({ name: "extrapolate", continues: true, faceValue: (face) => face.extrapolated }),
    defineBoundaryKind({ name: "outflow", open: true, faceValue: (face) => face.level }),
    defineBoundaryKind({ name: "no-flux", closed: true, faceValue: (face) => face.level }),
    defineBoundaryKind({
      name: "inflow",
      data: { value: "whole" },
      closed: true,
      supplies: true,
      faceValue: (face) => face.level,
    }),
    defineBoundaryKind({ name: "wall", outside: "mirror", faceValue: mirrored }),
    freeSlip,
  ],
});
