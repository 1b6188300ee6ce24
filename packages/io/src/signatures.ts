/** HDF5's signature may follow a block of the user's own. */
const HDF5_PLACES = [0, 512, 1024, 2048];

/** So many bytes at the start of a file tell its format. */
export const SIGNATURE_BYTES = 2056;

export const isHdf5 = (start: Uint8Array): boolean =>
  HDF5_PLACES.some((at) => String.fromCharCode(...start.subarray(at, at + 6)) === "\x89HDF\r\n");
