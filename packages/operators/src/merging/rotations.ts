/** A rotation for each entry of some arrays. Many entries share one, so they are held once, by rows. */
export class Rotations {
  private readonly forward: Float64Array;
  private readonly backward: Float64Array;
  private readonly starts: Int32Array;

  constructor(
    private readonly dimension: number,
    matrices: readonly (readonly number[])[],
    /** For each entry, the number of its matrix. */
    numbers: readonly number[],
  ) {
    const n = dimension;
    this.forward = Float64Array.from(matrices.flat());
    this.backward = Float64Array.from(
      matrices.flatMap((matrix) => matrix.map((_, c) => matrix[(c % n) * n + Math.floor(c / n)])),
    );
    this.starts = Int32Array.from(numbers, (number) => number * n * n);
  }

  /** Rotates tensors in place. They have an array for each component. */
  apply(rank: number, components: readonly Float64Array[], direction: "forward" | "backward" = "forward"): void {
    const n = this.dimension;
    const matrices = this[direction];
    for (let stride = 1; stride < n ** rank; stride *= n) {
      for (let c = 0; c < components.length; c++) {
        if (Math.floor(c / stride) % n !== 0) continue;
        if (n === 2) this.inPlane(matrices, components[c], components[c + stride]);
        else this.inSpace(matrices, components[c], components[c + stride], components[c + 2 * stride]);
      }
    }
  }

  private inPlane(m: Float64Array, xs: Float64Array, ys: Float64Array): void {
    const { starts } = this;
    for (let i = 0; i < starts.length; i++) {
      const k = starts[i];
      const x = xs[i];
      const y = ys[i];
      xs[i] = m[k] * x + m[k + 1] * y;
      ys[i] = m[k + 2] * x + m[k + 3] * y;
    }
  }

  private inSpace(m: Float64Array, xs: Float64Array, ys: Float64Array, zs: Float64Array): void {
    const { starts } = this;
    for (let i = 0; i < starts.length; i++) {
      const k = starts[i];
      const x = xs[i];
      const y = ys[i];
      const z = zs[i];
      xs[i] = m[k] * x + m[k + 1] * y + m[k + 2] * z;
      ys[i] = m[k + 3] * x + m[k + 4] * y + m[k + 5] * z;
      zs[i] = m[k + 6] * x + m[k + 7] * y + m[k + 8] * z;
    }
  }
}
