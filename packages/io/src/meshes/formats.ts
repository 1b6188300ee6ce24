// Which format a mesh file has. PLOT3D has no signature, so it is what is left.

import { FluxfoldError, type Place } from "@fluxfold/errors";
import { isHdf5 } from "../signatures.js";

export const MESH_FORMATS =
  "meshes are read from structured blocks in PLOT3D, in CGNS (HDF5), or in VTK's .vts, .vtr, .vti, .vtm and .vtk files";

/** Other formats, each with what it holds near its start, and with the endings of its files. */
const OTHER_FORMATS: readonly (readonly [name: string, signature: RegExp | undefined, endings: string])[] = [
  ["Gmsh", /^\s*\$(MeshFormat|NOD|Comments)/, "geo"],
  ["Fluent", /^\s*\(\d+ ["(\d]/, "cas"],
  ["Gmsh, Fluent or FreeFEM", undefined, "msh"],
  ["SU2", /^\s*(NDIME|NZONE)\s*=/m, "su2"],
  ["OpenFOAM", /\bFoamFile\b|OpenFOAM/, "foam"],
  ["Exodus or NetCDF", /^CDF[^ -~]/, "e exo ex2 gen nc"],
  ["Tecplot", /^#!TDV|^#!SZPLT|^\s*(TITLE|VARIABLES)\s*=/im, "plt tec szplt"],
  ["Abaqus", /^\*(Heading|Node|Part)\b/im, "inp"],
  ["Nastran", /^(BEGIN BULK|GRID[ *,])/m, "bdf nas"],
  ["Gambit", /^\s*CONTROL INFO/, "neu"],
  ["Medit or MFEM", /^\s*(MeshVersionFormatted|MFEM )/, "mesh meshb"],
  ["XDMF", /<Xdmf\b/, "xdmf xmf"],
  ["STL", /^\s*solid\b/, "stl"],
  ["PLY", /^ply\s/, "ply"],
  ["OFF", /^\s*OFF\s/, "off"],
  ["Wavefront OBJ", /^v +-?[\d.]/m, "obj"],
  ["STEP", /^\s*ISO-10303/, "step stp"],
  ["IGES", undefined, "iges igs"],
  ["AFLR3's UGRID", undefined, "ugrid"],
  ["I-DEAS Universal", undefined, "unv"],
  ["MED", undefined, "med"],
  ["VTKHDF", undefined, "vtkhdf"],
  ["Triangle or TetGen", undefined, "node ele poly"],
  ["EnSight", /^\s*type:\s*ensight/m, "case"],
];

export const otherFormat = (name: string, place: Place): FluxfoldError =>
  new FluxfoldError(`this is a file of ${name}, which cannot be read; ${MESH_FORMATS}`, place);

/** Without its zeros and its mark, UTF-16 shows the same words. */
const wordsOf = (start: Uint8Array): string =>
  String.fromCharCode(...start.filter(Boolean)).replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, "");

/** The other format that a file seems to have. PLOT3D may have any name and any bytes, so this counts only once that has failed. */
export function otherFormatOf(start: Uint8Array, file: string): string | undefined {
  const ending = /\.(\w+?)(\.gz)?$/i.exec(file)?.[1].toLowerCase() ?? "";
  const text = wordsOf(start);
  const bySignature = OTHER_FORMATS.find(([, signature]) => signature?.test(text));
  return (bySignature ?? OTHER_FORMATS.find(([, , endings]) => endings.split(" ").includes(ending)))?.[0];
}

/** The format that the first bytes of a file show. */
export function formatOf(start: Uint8Array, file: string): "hdf5" | "vtk-xml" | "vtk-legacy" | "plot3d" {
  if (isHdf5(start)) return "hdf5";
  const text = wordsOf(start);
  if (/<VTKFile\b/.test(text)) return "vtk-xml";
  if (/^\s*#\s*vtk DataFile/i.test(text)) return "vtk-legacy";
  if (text.includes("ADF Database Version"))
    throw new FluxfoldError('this CGNS file is in the ADF form; convert it to HDF5 with "cgnsconvert -h"', { file });
  return "plot3d";
}
