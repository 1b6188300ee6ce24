/** How one field is drawn. */
export interface PictureStyle {
  /** The ends of the scale. By default they cover the values of the whole series. */
  readonly range?: readonly [number, number];
  /** How values go onto the colours; by default `linear`. */
  readonly scale?: "linear" | "log";
  /** The name of a colour map. By default `viridis`, or `blue-red` for values of both signs. */
  readonly colours?: string;
  /** Cells at or below this value are grey, as dry land is. By default these are zeros that end in a clean front. */
  readonly blank?: number | false;
  /** Whether to draw contours, about how many, or their levels. */
  readonly contours?: boolean | number | readonly number[];
  /** Whether a vector gets streamlines in the place of arrows. */
  readonly streamlines?: boolean;
  /** By default arrows for a vector, ellipses for a positive tensor, and directors for any other. */
  readonly glyphs?: "arrows" | "ellipses" | "directors" | "none";
}

/** One panel of a picture. */
export interface PictureField extends PictureStyle {
  /** A field, a derived value, or a component such as `v.r` or `v.x`. */
  readonly name: string;
  /** Text in the place of the name. */
  readonly label?: string;
  /** Another field, whose contours, streamlines or glyphs are drawn over this one's colours. */
  readonly overlay?: string;
}

/** What a picture shows. The keys of a style hold for every field that does not give its own. */
export interface PictureOptions extends PictureStyle {
  /** By default the first six. */
  readonly fields?: readonly (string | PictureField)[];
  /** By default a flat grid is a `plane`, a sphere a `map`, and another surface a `solid`. */
  readonly view?: "plane" | "map" | "solid" | "coordinates" | "curves" | "space-time";
  /** Where a solid is seen from: the azimuth and the elevation, in degrees. */
  readonly camera?: readonly [number, number];
  /** Where a volume is cut: the value of `x`, `y`, `z` or one of the chart's coordinates. */
  readonly cut?: Readonly<Record<string, number>>;
  /** The ranges of the picture's axes, by name. A map's are `lon` and `lat`, in degrees. */
  readonly window?: Readonly<Record<string, readonly [number, number]>>;
  /** Whether the edges of cells are drawn. */
  readonly mesh?: boolean;
  /** With `false`, each cell has one colour. */
  readonly smooth?: boolean;
  /** Text in the place of the case's title, or `false` for no heading. */
  readonly title?: string | false;
  /** With `false`, a surface is drawn without axes, names and colour bars. */
  readonly labels?: boolean;
  /** The width in pixels. */
  readonly width?: number;
  /** The frames to a second of a GIF. */
  readonly fps?: number;
}
