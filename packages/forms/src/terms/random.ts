/** Values drawn evenly from a range. The same seed gives the same values everywhere. */
export interface Random {
  readonly seed: number;
  /** By default from 0 to 1. */
  readonly range?: readonly [number, number];
}

function mix(value: number): number {
  let x = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return (x ^ (x >>> 16)) >>> 0;
}

/** The n-th number of a stream. It is a hash of n, so no process has to draw the numbers of another. */
export function randomNumbers({ seed, range: [least, most] = [0, 1] }: Random, stream = 0): (n: number) => number {
  const key = mix(mix(seed ^ 0x9e3779b9) + mix(seed / 2 ** 32) + stream);
  return (n) => {
    const high = mix(mix(n) ^ key);
    return least + (most - least) * ((high + (mix(high + n) >>> 11) / 2 ** 21) / 2 ** 32);
  };
}
