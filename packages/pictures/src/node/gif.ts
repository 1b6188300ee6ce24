/// <reference path="./gifenc.d.ts" />
import { applyPalette, GIFEncoder, quantize } from "gifenc/dist/gifenc.esm.js";
import type { Bitmap } from "./renderer.js";

/** The last frame stays so many milliseconds longer, before the animation begins again. */
const PAUSE = 800;

/** An animation, a frame at a time. All frames have the colours of the first and the last, so nothing flickers. */
export function* encodeGif(frames: readonly (() => Bitmap)[], fps: number): Iterable<Uint8Array> {
  const first = frames[0]();
  const last = frames[frames.length - 1]();
  const palette = quantize(new Uint8Array(Buffer.concat([first.pixels, last.pixels])), 256);
  const encoder = GIFEncoder({ auto: false });
  encoder.writeHeader();
  for (const [n, draw] of frames.entries()) {
    const isLast = n === frames.length - 1;
    const { pixels, width, height } = n === 0 ? first : isLast ? last : draw();
    encoder.writeFrame(applyPalette(pixels, palette), width, height, {
      first: n === 0,
      palette: n === 0 ? palette : undefined,
      delay: 1000 / fps + (isLast ? PAUSE : 0),
    });
    if (isLast) encoder.finish();
    yield encoder.bytes();
    encoder.reset();
  }
}
