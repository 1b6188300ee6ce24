export { withCgnsFile } from "./cgns-hdf5.js";
export { checkSpace, checkWritable, onFile, openBytes, readBytes, removePartials, saveFile } from "./files.js";
export { openNetcdfFile } from "./netcdf-open.js";
export { netcdfWriter } from "./netcdf-series.js";
