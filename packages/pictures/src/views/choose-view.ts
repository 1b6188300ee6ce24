import type { PictureOptions } from "@fluxfold/io";
import { areaOf } from "../geometry/area.js";
import type { Section } from "../geometry/section-builder.js";
import {
  along,
  boundsOf,
  cross,
  dot,
  length,
  middle,
  type Range,
  span,
  type Triple,
  times,
  tripleAt,
  unit,
} from "../geometry/vectors.js";
import { readWindow } from "../geometry/window.js";
import { refuse } from "../refuse.js";
import { DEGREE, directionAt, lonLatOf, type View } from "./view.js";

const AXES: readonly Triple[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const USUAL_CAMERA = [-60, 42] as const;
/** A surface counts as flat if its thickness is below this share of its size. */
export const FLAT = 0.01;
/** A sphere gets a map if the grid covers this share of it. */
const MOST_OF_A_SPHERE = 0.3;

export const widened = ([low, high]: Range, margin: number): Range => [low - margin, high + margin];

const totalArea = (section: Section): number =>
  section.owners.reduce((area, _, triangle) => area + length(areaOf(section, triangle)), 0);

/** The ranges across, up and out of the paper. */
export function extentOf({ positions }: Pick<Section, "positions">, basis: readonly Triple[]): Range[] {
  const turned = positions.map((_, i) => dot(basis[i % 3], tripleAt(positions, Math.floor(i / 3))));
  return boundsOf(turned);
}

/** The share of a sphere about the origin that the section covers. It is zero if it lies on no such sphere. */
function shareOfSphere(section: Section): number {
  const { positions } = section;
  const radius = length(tripleAt(positions, 0));
  for (let vertex = 0; vertex < positions.length / 3; vertex++)
    if (!(Math.abs(length(tripleAt(positions, vertex)) - radius) < 0.02 * radius)) return 0;
  return totalArea(section) / (4 * Math.PI * radius ** 2);
}

/** The normal of the plane that the section lies in, if it is flat. */
function flatNormal(section: Section): Triple | undefined {
  const sizes = boundsOf(section.positions).map(span);
  const [thinnest, middling] = sizes.toSorted((a, b) => a - b);
  if (thinnest < FLAT * middling) return AXES[sizes.indexOf(thinnest)];
  const normal = unit(section.owners.reduce<Triple>((sum, _, n) => along(sum, 1, areaOf(section, n)), [0, 0, 0]));
  const thickness = span(extentOf(section, [normal, normal, normal])[0]);
  return length(normal) > 0 && thickness < 1e-6 * middling ? normal : undefined;
}

function planeView(section: Section, normal: Triple, names: readonly string[]): View {
  const upward = Math.abs(normal[2]) > 1 - 1e-9 ? AXES[1] : AXES[2];
  const up = unit(along(upward, -dot(upward, normal), normal));
  const sideways = cross(up, normal);
  const axisAlong = (direction: Triple): number => direction.findIndex((part) => Math.abs(part) > 1 - 1e-9);
  const forward = AXES[axisAlong(sideways)] ?? boundsOf(section.positions).map(middle);
  const across = times(Math.sign(dot(sideways, forward)) || 1, sideways);
  const basis = [across, up, cross(across, up)];
  const [horizontal, vertical] = extentOf(section, basis);
  const nameOf = (direction: Triple): string => names[axisAlong(direction)] ?? "distance";
  return { kind: "plane", basis, names: [nameOf(across), nameOf(up)], bounds: [horizontal, vertical], unitRatio: 1 };
}

/** The directions across, up and out of the paper, for an azimuth and an elevation in degrees. */
export function cameraBasis([azimuth, elevation]: readonly number[]): Triple[] {
  const out = directionAt(azimuth * DEGREE, elevation * DEGREE);
  const across = directionAt((azimuth + 90) * DEGREE, 0);
  return [across, cross(out, across), out];
}

/** The room between a shape of this extent and the edge of its plot. */
export function marginOf(kind: View["kind"], [across, up]: readonly Range[]): number {
  return kind === "solid" ? 0.02 * Math.max(span(across), span(up)) : 0.03 * Math.min(span(across), span(up));
}

function solidView(section: Section, camera: readonly number[], names: readonly string[]): View {
  const basis = cameraBasis(camera);
  const [across, up] = extentOf(section, basis);
  const margin = marginOf("solid", [across, up]);
  return { kind: "solid", basis, names, bounds: [widened(across, margin), widened(up, margin)], unitRatio: 1 };
}

function mapView(window: PictureOptions["window"]): View {
  const names = ["lon", "lat"];
  const about = (size: number): Range => [-size, size];
  if (!window) return { kind: "map", basis: AXES, names, bounds: [about(2), about(1)], unitRatio: 1 };
  const [lon = about(180), lat = about(90)] = readWindow(names, [about(360), about(90)], window);
  if (span(lon) > 360) refuse("a map covers at most 360 degrees of longitude", "window", "lon");
  const unitRatio = Math.max(Math.cos(middle(lat) * DEGREE), 0.2);
  return { kind: "lon-lat", basis: AXES, names, bounds: [lon, lat], unitRatio };
}

/** The views that suit a section. */
export function viewsOf(section: Section): NonNullable<PictureOptions["view"]>[] {
  if (flatNormal(section)) return ["plane"];
  return shareOfSphere(section) > 0 ? ["map", "solid"] : ["solid"];
}

/** `names` are those of the directions of the section's space. */
export function chooseView(section: Section, names: readonly string[], options: PictureOptions): View {
  const { view, camera, window } = options;
  const normal = flatNormal(section);
  const share = normal && view !== "map" ? 0 : shareOfSphere(section);
  const isMapped = share > MOST_OF_A_SPHERE || (share > 0 && window !== undefined);
  const kind = view ?? (camera ? "solid" : normal ? "plane" : isMapped ? "map" : "solid");
  if (camera && kind !== "solid") refuse(`a camera is for the view solid, not ${kind}`, "camera");
  if (kind === "map") {
    if (share === 0) refuse("a map needs a sphere about the origin; in a shell, cut at a radius", "view");
    return mapView(window);
  }
  if (kind === "solid") {
    if (window) refuse("a solid has no axes to take a window; try the view plane or coordinates", "window");
    const isPatch = share > 0 && !isMapped;
    const facing = lonLatOf(boundsOf(section.positions).map(middle)).map((angle) => angle / DEGREE);
    return solidView(section, camera ?? (isPatch && facing.every(Number.isFinite) ? facing : USUAL_CAMERA), names);
  }
  const sizes = boundsOf(section.positions).map(span);
  const plane = planeView(section, normal ?? AXES[sizes.lastIndexOf(Math.min(...sizes))], names);
  const [width, height] = plane.bounds.map(span);
  // A shape that does not fill its frame is set off from it.
  const margin = totalArea(section) > 0.999 * width * height ? 0 : marginOf("plane", plane.bounds);
  const [across = widened(plane.bounds[0], margin), up = widened(plane.bounds[1], margin)] = readWindow(
    plane.names,
    plane.bounds,
    window,
  );
  return { ...plane, bounds: [across, up] };
}
