import { FluxfoldError } from "@fluxfold/errors";
import { type NetcdfFile, numbersOf } from "../netcdf/netcdf-file.js";
import { NETCDF_VERSION } from "./hdf5.js";
import { openClassic, readPart } from "./netcdf-classic.js";
import { openHdf5 } from "./netcdf-hdf5.js";

/** HDF5's signature may follow a block of the user's own. */
const SIGNATURE_PLACES = [0, 512, 1024, 2048];

async function openAnyFormat(path: string): Promise<NetcdfFile> {
  const start = readPart(path, 0, 2052);
  const wordAt = (at: number): string => String.fromCharCode(...start.subarray(at, at + 3));
  if (wordAt(0) === "CDF" && [1, 2, 5].includes(start[3])) return openClassic(path, start[3]);
  if (SIGNATURE_PLACES.some((at) => wordAt(at + 1) === "HDF")) return openHdf5(path);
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
  return file;
}
