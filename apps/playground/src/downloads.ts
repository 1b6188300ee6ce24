import { element } from "./dom.js";

export function download(name: string, parts: readonly (string | Uint8Array | Blob)[]): void {
  const href = URL.createObjectURL(new Blob(parts as BlobPart[]));
  element("a", { href, download: name }).click();
  URL.revokeObjectURL(href);
}

/** Has the browser render a drawing, at the size that the drawing asks for. */
export async function pngOf(svg: string): Promise<Blob> {
  const image = element("img", { src: URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" })) });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const canvas = new OffscreenCanvas(image.naturalWidth, image.naturalHeight);
  canvas.getContext("2d")?.drawImage(image, 0, 0);
  return canvas.convertToBlob();
}
