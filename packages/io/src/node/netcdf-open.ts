import { FluxfoldError } from "@fluxfold/errors";
import { needsProjections } from "../netcdf/grid-mapping.js";
import { type NetcdfFile, numbersOf } from "../netcdf/netcdf-file.js";
import { isHdf5, SIGNATURE_BYTES } from "../signatures.js";
import { NETCDF_VERSION } from "./hdf5.js";
import { openClassic, readPart } from "./netcdf-classic.js";
import { openHdf5 } from "./netcdf-hdf5.js";

async function openAnyFormat(path: string): Promise<NetcdfFile> {
  const start = readPart(path, 0, SIGNATURE_BYTES);
  if (String.fromCharCode(...start.subarray(0, 3)) === "CDF" && [1, 2, 5].includes(start[3]))
    return openClassic(path, start[3]);
  if (isHdf5(start)) return openHdf5(path);
  const cure = start[0] === 0x1f && start[1] === 0x8b ? "; unpack it with gunzip" : "";
  throw new FluxfoldError(`this is not a NetCDF file${cure}`, { file: path });
}

/** Opens a NetCDF file of any format and from any program. Values are read when they are asked for. */
export async function openNetcdfFile(path: string): Promise<NetcdfFile> {
  const file = await openAnyFormat(path);
  const [version] = numbersOf(file.attributes, "fluxfold_format");
  if (version > NETCDF_VERSION) {
    const cause = `this result has format version ${version}, and this Fluxfold reads up to ${NETCDF_VERSION}`;
    throw new FluxfoldError(`${cause}; install a newer one`, { file: path });
  }
  if (!needsProjections(file)) return file;
  const { default: proj4 } = await import("proj4");
  return { ...file, project: (definition) => proj4(definition) };
}
