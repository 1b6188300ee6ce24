// The shape of a case. Values, charts and boundary conditions have readers of their own, so here they are only described.
import { FluxfoldError, type Path } from "@fluxfold/errors";
import * as z from "zod";
import { pictureSchema } from "./picture-schema.js";
import { byName, flag, isMap, number, section, word } from "./schema-parts.js";

export const CASE_VERSION = 1;

const open = (description: string, examples: unknown[] = []): z.ZodOptional<z.ZodUnknown> =>
  z
    .unknown()
    .meta({ description, ...(examples.length > 0 && { examples }) })
    .optional();
const named = <T extends z.ZodType>(
  entry: T,
  description: string,
): z.ZodOptional<z.ZodType<Record<string, z.infer<T>>>> => byName(entry).describe(description).optional();

const boundary = open("One condition for all sides, or a map from sides such as r- to conditions", [
  "no-flux",
  "outflow",
  "wall",
  "exact",
  { value: 0 },
  { derivative: 0 },
]);
const exact = open("The exact solution, for the error norms and the condition exact");

const axis = section({
  range: z
    .tuple([number, number], { error: "a range is a list of its two ends, as in [0, 1]" })
    .describe("An angle's range defaults to all of it")
    .optional(),
  cells: number.optional(),
  periodic: flag.describe("A full turn is periodic by itself").optional(),
  stretch: z.string().describe("A formula of s that maps [0, 1] onto itself").optional(),
  symmetric: flag.describe("With a range: a symmetric axis that covers only that range").optional(),
});

const schema = section({
  $schema: z.string().optional(),
  version: z.number().int().min(1).describe("The version of the case format; 1 if it is left out").optional(),
  title: z.union([z.string(), z.number(), z.boolean()], { error: "text is needed here" }).nullish(),
  constants: named(number, "Named numbers"),
  grid: section({
    chart: z
      .union([z.string(), z.record(z.string(), z.unknown())], {
        error: "a chart is needed: a name, a file, or coordinates with an embedding or a metric",
      })
      .meta({
        description: "A name, the path of a chart or mesh file, or an inline chart",
        examples: ["cartesian", "polar", "cylindrical", "spherical", "sphere", "cubed-sphere", "torus"],
      }),
    parameters: named(number, "The chart's parameters"),
    axes: named(
      z.union([z.string().meta({ examples: ["symmetric"] }), axis], {
        error: 'a map such as {range: [0, 1], cells: 32}, or a word such as "symmetric", is needed here',
      }),
      "How each coordinate is divided into cells",
    ),
    cells: number.describe("The cell count of every axis that gives none").optional(),
    sides: named(
      z.unknown(),
      "Names for parts of the sides, each with any of block, side, where and wall; or with around",
    ),
    joins: z
      .array(
        section({
          from: z.string().describe("A side, such as u+"),
          to: z.string().describe("The side that it meets"),
          map: named(number, "The coordinates there, as formulas of those here and of t"),
        }),
        { error: "joins is a list, as in [{from: u+, to: u-, map: {v: 1 - v}}]" },
      )
      .describe("Sides that meet with a shift, a flip or a rotation")
      .optional(),
    without: named(z.unknown(), "Parts whose cells are left out, each by a test of position or by a file"),
  }),
  given: named(z.unknown(), "Known values of position and time, of any rank"),
  fields: named(
    section({
      initial: open("The values at the start; by default those of exact"),
      rate: open("The time derivative"),
      solve: z.string().describe("An equation, left = right").optional(),
      rank: z.number().int().min(0).max(2).describe("Needed only where nothing else shows it").optional(),
      location: z
        .string()
        .describe("Where a vector's state lies: cells or faces. By default its equations decide")
        .optional(),
      keep: open("What the field stays, with exact totals", [
        "positive",
        "symmetric",
        ["symmetric", "traceless"],
        { range: [0, 1] },
      ]),
      boundary,
      exact,
    }),
    "The unknowns",
  ),
  derived: named(
    section({ value: open("An expression of the fields"), boundary, exact }),
    "Named expressions of the fields",
  ),
  boundary,
  model: z
    .record(z.string(), z.unknown())
    .meta({
      description: "A conservation law: its name, parameters and options",
      examples: [{ name: "euler", gamma: 1.4 }],
    })
    .optional(),
  scheme: section({
    reconstruction: word("By default mc", [
      "upwind",
      "centered",
      "minmod",
      "van-leer",
      "mc",
      "koren",
      "weno5",
      "lax-wendroff",
    ]),
    form: word("By default flux", ["flux", "pointwise"]),
    order: number.meta({ examples: [2, 4, 6] }).optional(),
    merge: flag.describe("Whether thin cells round an axis or a pole act in groups").optional(),
  }).optional(),
  time: section({
    start: number.describe("The first time; by default 0").optional(),
    end: number.optional(),
    steps: number.optional(),
    dt: number.describe("By default a stable step is found").optional(),
    stepper: word("By default ssp-rk3, or ssp-rk43 for a model", [
      "euler",
      "ssp-rk2",
      "ssp-rk3",
      "ssp-rk43",
      "rk4",
      "adaptive",
      "leapfrog",
      "backward-euler",
      "crank-nicolson",
      "imex",
      "tr-bdf2",
      "esdirk4",
    ]),
    tolerance: number.describe("The error allowed in an automatic step, relative to each field's range").optional(),
    until: z
      .string()
      .describe("A test of measures, such as mean(c) < 0.5. The run ends when it first holds")
      .optional(),
    atol: z
      .union([number, z.record(z.string(), number)])
      .describe("An error that is always allowed, for all fields or by name")
      .optional(),
  }).optional(),
  modes: section({
    count: number.describe("The number of eigenmodes about the last state; 6 if it is left out").optional(),
    near: number.describe("The growth rate that they are nearest to; 0 if it is left out").optional(),
  }).optional(),
  solver: section({
    tolerance: number.describe("The relative residual at which solves stop").optional(),
    method: word("By default the fastest that converges", ["multigrid", "algebraic-multigrid", "direct", "banded"]),
  }).optional(),
  output: section({
    every: number.describe("The time between saved frames").optional(),
    times: z.array(number).describe("The times of saved frames").optional(),
    picture: pictureSchema.describe("What .png, .svg and .gif files show").optional(),
  }).optional(),
});

export type CaseData = z.infer<typeof schema>;

const KINDS: Record<string, string> = {
  object: "a map of keys and values",
  record: "a map of names and values",
  array: "a list",
  string: "text",
  boolean: "true or false",
  number: "a number",
  int: "a whole number",
};

/** What to write where a section was given as a single value. */
const EXAMPLES = new Map([
  ["time", "time: {end: 1}"],
  ["output", "output: {every: 0.1}"],
  ["output.times", "times: [0.5, 1]"],
  ["output.picture", "picture: {scale: log}"],
  ["output.picture.fields", "fields: [c]"],
  ["output.picture.cut", "cut: {z: 0}"],
  ["output.picture.window", "window: {x: [0, 1]}"],
  ["solver", "solver: {tolerance: 1e-10}"],
  ["modes", "modes: {count: 6}"],
  ["scheme", "scheme: {reconstruction: weno5}"],
  ["model", "model: {name: euler}"],
  ["grid", "grid: {chart: cartesian, axes: {x: {range: [0, 1], cells: 32}}}"],
  ["grid.axes", "axes: {x: {range: [0, 1], cells: 32}}"],
  ["fields", "fields: {c: {initial: x, rate: laplace(c)}}"],
  ["fields.NAME", "c: {initial: x, rate: laplace(c)}"],
  ["derived.NAME", "energy: {value: c^2}"],
]);

/** The message for a value of the wrong kind. Zod asks for it only where the schema has no message of its own. */
function wrongKind(issue: z.core.$ZodRawIssue, prefix: Path): string | undefined {
  if (issue.code !== "invalid_type") return undefined;
  const needed = `${KINDS[issue.expected] ?? issue.expected} is needed here`;
  const place = [...prefix, ...(issue.path ?? [])].join(".");
  const example = EXAMPLES.get(place.replace(/^(fields|derived)\.[^.]+$/, "$1.NAME"));
  return example ? `${needed}, as in ${example}` : needed;
}

function refusalOf(issue: z.core.$ZodIssue, prefix: Path): FluxfoldError {
  const path = [...prefix, ...issue.path.map((key) => (typeof key === "number" ? key : String(key).replace("\0", "")))];
  // Of the alternatives of a union, the one that got past its first check says what is wrong.
  const deeper =
    issue.code === "invalid_union" ? issue.errors.flat().find((inner) => inner.path.length > 0) : undefined;
  return deeper ? refusalOf(deeper, path) : new FluxfoldError(issue.message, { path });
}

/** Refuses a file from a later release before its new keys can be called unknown. */
export function checkVersion(data: unknown, kind: string): void {
  if (!isMap(data) || !(Number(data.version) > CASE_VERSION)) return;
  throw new FluxfoldError(
    `this ${kind} has format version ${data.version}, and this Fluxfold reads up to ${CASE_VERSION}; install a newer one`,
    { path: ["version"] },
  );
}

/** The data in a shape, or a refusal of its first fault. `prefix` is where the data stand in a case. */
function parsed<T>(shape: z.ZodType<T>, data: unknown, prefix: Path = []): T {
  const result = shape.safeParse(data, { error: (issue) => wrongKind(issue, prefix) });
  if (result.success) return result.data;
  throw refusalOf(result.error.issues[0], prefix);
}

/** Checks the shape of a program's options for a picture, as that of a case's is checked. */
export const checkPicture = (options: unknown): z.infer<typeof pictureSchema> =>
  parsed(pictureSchema, options, ["output", "picture"]);

export function checkCase(data: unknown): CaseData {
  if (!isMap(data)) throw new FluxfoldError("a case is a map with keys such as grid, fields and time", { path: [] });
  checkVersion(data, "case");
  return parsed(schema, data);
}

/** The JSON Schema that editors use for completion. */
export function caseJsonSchema(): object {
  return { ...z.toJSONSchema(schema, { target: "draft-7" }), title: "Fluxfold case" };
}
