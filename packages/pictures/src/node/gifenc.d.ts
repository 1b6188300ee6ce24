// The package has no types, and only this file of it is a module that both Node and a bundler take.
declare module "gifenc/dist/gifenc.esm.js" {
  export type Palette = number[][];

  interface Encoder {
    writeHeader(): void;
    writeFrame(
      indices: Uint8Array,
      width: number,
      height: number,
      options: { first: boolean; palette?: Palette; delay: number },
    ): void;
    finish(): void;
    bytes(): Uint8Array;
    reset(): void;
  }

  export function GIFEncoder(options: { auto: boolean }): Encoder;
  export function quantize(pixels: Uint8Array, colours: number): Palette;
  export function applyPalette(pixels: Uint8Array, palette: Palette): Uint8Array;
}
