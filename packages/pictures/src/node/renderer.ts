import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Markup } from "../svg/markup.js";

/** Red, green, blue and opacity of each pixel. */
export interface Bitmap {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8Array;
}

/** Turns SVG into pixels, with the same font on every machine. */
export interface Renderer {
  png(svg: Markup): Uint8Array;
  bitmap(svg: Markup): Bitmap;
}

const FONTS = ["DejaVuSans", "DejaVuSans-Oblique"];

/** Images are made at the size at which they are shown, so smoothing them would only take time. */
const NEAREST_PIXEL = 1;

let loading: Promise<Renderer> | undefined;

async function load(): Promise<Renderer> {
  const { resolve } = createRequire(import.meta.url);
  const { initWasm, Resvg } = await import("@resvg/resvg-wasm");
  await initWasm(readFileSync(resolve("@resvg/resvg-wasm/index_bg.wasm"))).catch((error: Error) => {
    // The program that uses Fluxfold may use this library too.
    if (!/already initialized/i.test(error.message)) throw error;
  });
  const fontBuffers = FONTS.map((name) => readFileSync(resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`)));
  function render<T>(svg: Markup, take: (image: Bitmap & { asPng(): Uint8Array }) => T): T {
    const tree = new Resvg(svg, { font: { fontBuffers }, imageRendering: NEAREST_PIXEL });
    const image = tree.render();
    try {
      return take(image);
    } finally {
      image.free();
      tree.free();
    }
  }
  return {
    png: (svg) => render(svg, (image) => image.asPng()),
    bitmap: (svg) => render(svg, ({ width, height, pixels }) => ({ width, height, pixels })),
  };
}

export function loadRenderer(): Promise<Renderer> {
  loading ??= load();
  return loading;
}

/** A function that gives the contents of a file for a drawing. An SVG file needs no renderer, so none is loaded. */
export async function encoderFor(format: "png" | "svg"): Promise<(svg: Markup) => string | Uint8Array> {
  return format === "png" ? (await loadRenderer()).png : (svg) => svg;
}
