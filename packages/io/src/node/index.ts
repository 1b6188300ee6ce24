export { checkSpace, checkWritable, onFile, openBytes, readBytes, removePartials, saveFile } from "./files.js";
export { openNetcdfFile } from "./netcdf-open.js";
export { netcdfWriter } from "./netcdf-series.js";
