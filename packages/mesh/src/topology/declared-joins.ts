// The joins that a user writes: which free faces each takes, and how they meet.

import { FluxfoldError, type Path, refuseUnknownKeys, unknownName, within } from "@fluxfold/errors";
import type { Domain } from "../domain/domain.js";
import { type JoinOptions, sideKey } from "../domain/join-options.js";
import type { Constants } from "../domain/position-test.js";
import { readMap } from "./join-map.js";
import { joinsByMap } from "./joins-by-map.js";
import { joinsByMotion } from "./joins-by-motion.js";
import type { OuterFace } from "./outer-faces.js";
import type { Join } from "./sides.js";

/** A face that nothing else has taken, with the name that the user has given it. */
export interface FreeFace {
  readonly face: OuterFace;
  readonly label?: string;
}

function facesNamed(domain: Domain, free: readonly FreeFace[], given: unknown, path: Path): OuterFace[] {
  if (typeof given !== "string") throw new FluxfoldError("a side such as u+ is needed here", { path });
  const name = sideKey(given);
  const nameOf = ({ axis, end }: OuterFace): string => domain.axes[axis].name + "-+"[end];
  const faces = free.filter(({ face, label }) => name === label || name === nameOf(face)).map(({ face }) => face);
  if (faces.length > 0) return faces;
  if (domain.axes.some((axis) => [`${axis.name}-`, `${axis.name}+`].includes(name)))
    throw new FluxfoldError(`${name} has no free face: it is symmetric, an axis or a pole, or it is joined already`, {
      path,
    });
  const known = new Set(free.flatMap(({ face, label }) => [nameOf(face), label ?? []].flat()));
  throw unknownName("side", name, [...known], { path });
}

/** The join of each face that some of the user's joins take. */
export function declaredJoins(
  domain: Domain,
  written: readonly JoinOptions[],
  faces: readonly FreeFace[],
  constants: Constants,
): Map<OuterFace, Join> {
  const found = new Map<OuterFace, Join>();
  for (const [n, options] of written.entries()) {
    const path = ["grid", "joins", n];
    if (typeof options !== "object" || options === null)
      throw new FluxfoldError("a join is a map such as {from: u+, to: u-, map: {v: 1 - v}}", { path });
    refuseUnknownKeys(options, ["from", "to", "map"], path);
    const free = faces.filter(({ face }) => !found.has(face));
    const [from, to] = (["from", "to"] as const).map((key) => facesNamed(domain, free, options[key], [...path, key]));
    const joins = within(path, () =>
      domain.chart.parts.cells && !options.map
        ? joinsByMotion(domain, from, to)
        : joinsByMap(domain, from, to, readMap(domain, from, to, options.map ?? {}, constants, path)),
    );
    for (const [face, join] of joins) found.set(face, { ...join, isWritten: true });
  }
  return found;
}
