// NetCDF-4, which is HDF5 with a scale attached to each dimension.
import { resolve } from "node:path";
import { FluxfoldError } from "@fluxfold/errors";
import type { Dataset, File, Group, Metadata, OutputData } from "h5wasm/node";
import type { Attribute, Attributes, NetcdfFile, Slice, Variable } from "../netcdf/netcdf-file.js";
import { GETTERS } from "../number-types.js";
import { type Hdf5, loadHdf5 } from "./hdf5.js";

/** HDF5's classes of type. */
const INTEGER = 0;
const FLOAT = 1;
const STRING = 3;
const ENUMERATION = 8;
/** Filters with higher numbers are plugins, which the library lacks. */
const BUILT_IN_FILTERS = 6;
/** Links can make groups hold themselves. */
const DEEPEST_GROUP = 8;

function typeOf({ type, size, signed }: Metadata): string | undefined {
  if (![INTEGER, FLOAT, ENUMERATION].includes(type)) return undefined;
  const name = `${type === FLOAT ? "f" : signed ? "i" : "u"}${size}`;
  return Object.hasOwn(GETTERS, name) ? name : undefined;
}

function numbers(data: OutputData | null): Float64Array {
  if (data instanceof Float64Array) return data;
  if (data instanceof BigInt64Array || data instanceof BigUint64Array) return Float64Array.from(data, Number);
  if (data === null) return new Float64Array(0);
  return typeof data === "object" ? new Float64Array(data as ArrayLike<number>) : Float64Array.of(Number(data));
}

function attributesOf({ attrs }: Dataset | Group): Attributes {
  const entries = Object.entries(attrs).flatMap(([name, attribute]): [string, Attribute][] => {
    if (attribute.metadata.type === STRING) return [[name, [attribute.value ?? ""].flat().join(" ")]];
    const type = typeOf(attribute.metadata);
    return type ? [[name, { type, values: [...numbers(attribute.value)] }]] : [];
  });
  return new Map(entries);
}

function reading<T>(hdf5: Hdf5, path: string, work: (file: File) => T): T {
  try {
    const file = new hdf5.File(resolve(path), "r");
    try {
      return work(file);
    } finally {
      file.close();
    }
  } catch (error) {
    if (error instanceof FluxfoldError) throw error;
    throw new FluxfoldError("this is not a whole NetCDF-4 result or data file: it is truncated or damaged", {
      file: path,
    });
  }
}

function readDataset(dataset: Dataset, path: string, slice?: Slice): Float64Array {
  const filter = dataset.filters.find(({ id }) => id > BUILT_IN_FILTERS);
  if (filter) {
    const cause = `${dataset.path.slice(1)} is compressed with ${filter.name || `the filter ${filter.id}`}`;
    throw new FluxfoldError(`${cause}, which cannot be read here; save it with zlib`, { file: path });
  }
  if (!slice) return numbers(dataset.value);
  const ranges = Array.from({ length: slice.dimension }, (): [] => []);
  return numbers(dataset.slice([...ranges, [slice.index, slice.index + 1]]));
}

function* datasetsIn(hdf5: Hdf5, group: Group, depth = 0): Generator<Dataset> {
  for (const key of group.keys()) {
    const member = group.get(key);
    if (member instanceof hdf5.Dataset) yield member;
    else if (member instanceof hdf5.Group && depth < DEEPEST_GROUP) yield* datasetsIn(hdf5, member, depth + 1);
  }
}

/** A path as NetCDF shows it. A variable that is named like a dimension, but is not its coordinate, has a prefix. */
const nameOf = (path: string): string => path.replace(/^\/+/, "").replace("_nc4_non_coord_", "");

function variablesIn(hdf5: Hdf5, file: File, path: string): Variable[] {
  const all = [...datasetsIn(hdf5, file)].map((dataset) => ({ dataset, attributes: attributesOf(dataset) }));
  const idsOf = (attribute?: Attribute): readonly number[] => (typeof attribute === "object" ? attribute.values : []);
  const scales = all.filter(({ attributes }) => attributes.get("CLASS") === "DIMENSION_SCALE");
  const byId = new Map(scales.map(({ dataset, attributes }) => [idsOf(attributes.get("_Netcdf4Dimid"))[0], dataset]));
  return all.flatMap(({ dataset, attributes }) => {
    const type = typeOf(dataset.metadata);
    const isOnlyDimension = String(attributes.get("NAME")).startsWith("This is a netCDF dimension");
    if (!type || isOnlyDimension || !dataset.shape) return [];
    const isScale = attributes.get("CLASS") === "DIMENSION_SCALE";
    const dimensions = dataset.shape.map((_, d) => {
      // A scale can have no scales itself, so NetCDF lists the numbers of its dimensions.
      const own = d === 0 ? dataset : byId.get(idsOf(attributes.get("_Netcdf4Coordinates"))[d]);
      const scale = isScale ? own?.path : dataset.get_attached_scales(d)[0];
      return scale ? nameOf(scale) : `dimension ${d} of ${nameOf(dataset.path)}`;
    });
    const location = dataset.path;
    const read = (slice?: Slice): Float64Array =>
      reading(hdf5, path, (again) => readDataset(again.get(location) as Dataset, path, slice));
    return [{ name: nameOf(location), dimensions, shape: dataset.shape, type, attributes, read }];
  });
}

export async function openHdf5(path: string): Promise<NetcdfFile> {
  const hdf5 = await loadHdf5();
  return reading(hdf5, path, (file) => ({
    path,
    attributes: attributesOf(file),
    variables: variablesIn(hdf5, file, path),
  }));
}
