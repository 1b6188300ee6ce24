import { FluxfoldError } from "@fluxfold/errors";

export type Hdf5 = typeof import("h5wasm/node");

/** The newest layout of our NetCDF files. It adds the dimension `cell`, and a file without that is still of version 1. */
export const NETCDF_VERSION = 2;

/** The library takes a third of a second to start, so it is loaded only for runs that need it. */
export async function loadHdf5(): Promise<Hdf5> {
  const hdf5 = await import("h5wasm/node");
  (await hdf5.ready).activate_throwing_error_handler();
  return hdf5;
}

/** Opens a file for some work, and turns the library's failures into our own. */
export function withHdf5<T>(
  hdf5: Hdf5,
  path: string,
  mode: "r" | "w",
  shownAs: string,
  work: (file: InstanceType<Hdf5["File"]>) => T,
): T {
  try {
    const file = new hdf5.File(path, mode, { track_order: true });
    try {
      return work(file);
    } finally {
      file.close();
    }
  } catch (error) {
    if (error instanceof FluxfoldError) throw error;
    throw new FluxfoldError(
      mode === "r" ? "this is not a whole NetCDF-4 result of Fluxfold" : "cannot write it; the disk may be full",
      { file: shownAs },
    );
  }
}
