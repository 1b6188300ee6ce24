const TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

/** Node's own is ten times as fast, which counts for a checkpoint that must be saved before a job is killed. */
const native = globalThis.process?.getBuiltinModule?.("node:zlib").crc32;

/** The CRC-32 of PNG and zip, continued from that of the bytes before. */
export function crc32(bytes: Uint8Array, before = 0): number {
  if (native && bytes.length > 0) return native(bytes, before);
  let crc = ~before;
  for (let i = 0; i < bytes.length; i++) crc = TABLE[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}
