// NetCDF's model of data, which the classic formats and the one built on HDF5 share.

/** Text, or numbers with their type. */
export type Attribute = string | { readonly type: string; readonly values: readonly number[] };
export type Attributes = ReadonlyMap<string, Attribute>;

/** For each of a variable's dimensions, the one index that is read; nothing where all are. */
export type Slice = readonly (number | undefined)[];

export interface Variable {
  /** In a group it is a path, such as "forecast/u". */
  readonly name: string;
  readonly dimensions: readonly string[];
  readonly shape: readonly number[];
  /** Such as "f4". */
  readonly type: string;
  readonly attributes: Attributes;
  /** The numbers as they are stored, the last dimension varying fastest. */
  read(slice?: Slice): Float64Array;
}

/** A variable of text, such as the names of stations. Some programs also put a grid mapping's attributes on one. */
export interface TextVariable extends Pick<Variable, "name" | "attributes"> {
  /** Without that of the characters. */
  readonly dimensions: readonly string[];
  read(): string[];
}

/** From longitude and latitude in degrees to a map and back. */
export interface Converter {
  forward(point: number[]): number[];
  inverse(point: number[]): number[];
}

export interface NetcdfFile {
  readonly path: string;
  readonly attributes: Attributes;
  /** The variables that hold numbers. */
  readonly variables: readonly Variable[];
  readonly texts: readonly TextVariable[];
  /** Sets a projection up from a string of PROJ or from well-known text. Only a file with a map has it. */
  project?(definition: string): Converter;
}

export function textOf(attributes: Attributes, name: string): string | undefined {
  const attribute = attributes.get(name);
  return typeof attribute === "string" ? attribute : undefined;
}

/** An attribute's numbers. Some programs write them as text. */
export function numbersOf(attributes: Attributes, name: string): readonly number[] {
  const attribute = attributes.get(name);
  if (typeof attribute !== "string") return attribute?.values ?? [];
  return (attribute.match(/[^\s,]+/g) ?? []).map((word) => Number.parseFloat(word.replace(/d/i, "e")));
}
