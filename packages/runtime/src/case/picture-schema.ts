// The shape of a picture's options. Whether they suit a grid and its fields is for the pictures to say.
import * as z from "zod";
import { flag, number, section, word } from "./schema-parts.js";

export const SCALES = ["linear", "log"] as const;
export const GLYPHS = ["arrows", "ellipses", "directors", "none"] as const;
export const VIEWS = ["plane", "map", "solid", "coordinates", "curves", "space-time"] as const;
const MOST_FIELDS = 12;

function createSchema() {
  const range = z.tuple([number, number], { error: "a range is a list of its two ends, as in [0, 1]" });
  const label = z.union([z.string(), z.number()], { error: "text is needed here" });
  const style = {
    range: range.describe("The ends of the scale").optional(),
    scale: word("By default linear", [...SCALES]),
    colours: word("A colour map", ["viridis", "inferno", "blues", "greys", "blue-red", "cyclic"]),
    blank: z
      .union([flag, number], { error: "a number, or false, is needed here" })
      .describe("Cells at or below this value are grey")
      .optional(),
    contours: z
      .union([flag, number, z.array(number)], { error: "true, a count or a list of levels is needed here" })
      .describe("Whether to draw contours, about how many, or their levels")
      .optional(),
    streamlines: flag.describe("Whether vectors get streamlines").optional(),
    glyphs: word("What shows a vector or a tensor", [...GLYPHS]),
  };
  const field = section({
    name: z.string({ error: "the name of a field is needed here" }),
    label: label.describe("Text in the place of the name").optional(),
    overlay: z.string().describe("Another field, which is drawn over this one's colours").optional(),
    ...style,
  });
  return section({
    fields: z
      .array(z.union([z.string(), field], { error: "a name, or a map such as {name: c, scale: log}, is needed here" }))
      .min(1, { error: "name at least one field" })
      .max(MOST_FIELDS, { error: `a picture has at most ${MOST_FIELDS} fields` })
      .describe("The panels; by default the first six fields")
      .optional(),
    ...style,
    view: word("By default it follows from the grid", [...VIEWS]),
    camera: z
      .tuple([number, number], { error: "a camera is an azimuth and an elevation in degrees, as in [-60, 35]" })
      .describe("Where a solid is seen from")
      .optional(),
    cut: z.record(z.string(), number).describe("Where a volume is cut, as in {z: 0}").optional(),
    window: z.record(z.string(), range).describe("The ranges of the axes, as in {x: [0, 1]}").optional(),
    mesh: flag.describe("Whether the edges of cells are drawn").optional(),
    smooth: flag.describe("With false, each cell has one colour").optional(),
    title: z
      .union([label, z.literal(false)], { error: "text, or false, is needed here" })
      .describe("Text in the place of the case's title, or false for no heading")
      .optional(),
    labels: flag.describe("With false, a surface has no axes, names and colour bars").optional(),
    width: number.describe("In pixels").optional(),
    fps: number.describe("The frames to a second of a GIF").optional(),
  });
}

/** It is built only when it is needed. */
export const pictureSchema = z.lazy(createSchema);

export type PictureData = z.infer<typeof pictureSchema>;
