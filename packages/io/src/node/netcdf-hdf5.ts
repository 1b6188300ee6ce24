import type { Dataset, File, Group, Metadata, OutputData } from "h5wasm/node";
import type { Attribute, Attributes, NetcdfFile, Slice, TextVariable, Variable } from "../netcdf/netcdf-file.js";
import { GETTERS } from "../number-types.js";
import { textOfCharacters } from "./characters.js";
import { asNumbers, type Hdf5, loadHdf5, readingHdf5, valuesIn, watching } from "./hdf5.js";

/** HDF5's classes of type. */
const INTEGER = 0;
const FLOAT = 1;
const STRING = 3;
const ENUMERATION = 8;
/** Links can make groups hold themselves. */
const DEEPEST_GROUP = 8;
const KIND = "NetCDF-4 result or data file";

function typeOf({ type, size, signed }: Metadata): string | undefined {
  if (![INTEGER, FLOAT, ENUMERATION].includes(type)) return undefined;
  const name = `${type === FLOAT ? "f" : signed ? "i" : "u"}${size}`;
  return Object.hasOwn(GETTERS, name) ? name : undefined;
}

function attributesOf({ attrs }: Dataset | Group): Attributes {
  const entries = Object.entries(attrs).flatMap(([name, attribute]): [string, Attribute][] => {
    if (attribute.metadata.type === STRING) return [[name, [attribute.value ?? ""].flat().join(" ")]];
    const type = typeOf(attribute.metadata);
    return type ? [[name, { type, values: [...asNumbers(attribute.value)] }]] : [];
  });
  return new Map(entries);
}

const boxOf = (slice: Slice = []): ([] | [number, number])[] =>
  slice.map((index) => (index === undefined ? [] : [index, index + 1]));

function* datasetsIn(hdf5: Hdf5, group: Group, depth = 0): Generator<Dataset> {
  for (const key of watching(() => group.keys())) {
    const member = watching(() => group.get(key));
    if (member instanceof hdf5.Dataset) yield member;
    else if (member instanceof hdf5.Group && depth < DEEPEST_GROUP) yield* datasetsIn(hdf5, member, depth + 1);
  }
}

/** A path as NetCDF shows it. A variable that is named like a dimension, but is not its coordinate, has a prefix. */
const nameOf = (path: string): string => path.replace(/^\/+/, "").replace("_nc4_non_coord_", "");

function variablesIn(hdf5: Hdf5, file: File, path: string): Pick<NetcdfFile, "variables" | "texts"> {
  const all = [...datasetsIn(hdf5, file)].map((dataset) => ({
    dataset,
    attributes: watching(() => attributesOf(dataset)),
  }));
  const idsOf = (attribute?: Attribute): readonly number[] => (typeof attribute === "object" ? attribute.values : []);
  const scales = all.filter(({ attributes }) => attributes.get("CLASS") === "DIMENSION_SCALE");
  const byId = new Map(scales.map(({ dataset, attributes }) => [idsOf(attributes.get("_Netcdf4Dimid"))[0], dataset]));
  const variables: Variable[] = [];
  const texts: TextVariable[] = [];
  for (const { dataset, attributes } of all) {
    const metadata = watching(() => dataset.metadata);
    const type = typeOf(metadata);
    const isOnlyDimension = String(attributes.get("NAME")).startsWith("This is a netCDF dimension");
    if (isOnlyDimension || !dataset.shape || (!type && metadata.type !== STRING)) continue;
    const isScale = attributes.get("CLASS") === "DIMENSION_SCALE";
    const dimensions = dataset.shape.map((_, d) => {
      // A scale can have no scales itself, so NetCDF lists the numbers of its dimensions.
      const own = d === 0 ? dataset : byId.get(idsOf(attributes.get("_Netcdf4Coordinates"))[d]);
      const scale = isScale ? own?.path : watching(() => dataset.get_attached_scales(d))[0];
      return scale ? nameOf(scale) : `dimension ${d} of ${nameOf(dataset.path)}`;
    });
    const location = dataset.path;
    const read = (slice?: Slice): OutputData | null =>
      readingHdf5(hdf5, path, KIND, (again) =>
        valuesIn(
          watching(() => again.get(location) as Dataset),
          path,
          boxOf(slice),
        ),
      );
    const facts = { name: nameOf(location), dimensions, shape: dataset.shape, attributes };
    const strings = (): string[] => [read() ?? []].flat().map(String);
    if (type) variables.push({ ...facts, type, read: (slice) => asNumbers(read(slice)) });
    else if (metadata.vlen || metadata.size > 1) texts.push({ ...facts, read: strings });
    else texts.push(textOfCharacters(facts, () => Uint8Array.from(strings(), (letter) => letter.charCodeAt(0) || 0)));
  }
  return { variables, texts };
}

export async function openHdf5(path: string): Promise<NetcdfFile> {
  const hdf5 = await loadHdf5();
  return readingHdf5(hdf5, path, KIND, (file) => ({
    path,
    attributes: watching(() => attributesOf(file)),
    ...variablesIn(hdf5, file, path),
  }));
}
