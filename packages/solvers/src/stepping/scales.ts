// What the error of a step in each field is measured against.

/** A field that has fallen to this fraction of its largest size counts as zero. */
const VANISHED = 1e-14;
/** A field that starts from zero counts as zero up to here. The foot of exp(-1/t) spans hundreds of decades. */
const UNSEEN = 1e-30;
/** Below this a number has lost digits to underflow. */
const TINY = 1e-290;

export class Scales {
  /** For each field, how much the round-off of the other fields changes its rate. It is zero until a step has failed. */
  readonly noise: Float64Array;
  /** The step that is being tried. */
  private dt = 0;
  private isStarting = false;

  /** `sizes` holds the largest magnitude that each field is known to have had. */
  constructor(readonly sizes: Float64Array) {
    this.noise = new Float64Array(sizes.length);
  }

  /** In a step that `isStarting`, the error of a field that leaves zero is let go. */
  begin(dt: number, isStarting: boolean): void {
    this.dt = dt;
    this.isStarting = isStarting;
  }

  /** An error as a fraction of a field's present magnitude. It is zero where no shorter step could do better. */
  relative(f: number, error: number, magnitude: number): number {
    const size = this.sizes[f];
    const isZero = size === 0 && (this.isStarting || magnitude < UNSEEN);
    if (isZero || error <= this.dt * this.noise[f]) return 0;
    return error / Math.max(magnitude, VANISHED * size, TINY);
  }

  /** Notes a field's magnitude after a step that was taken. */
  note(f: number, magnitude: number): void {
    if (this.sizes[f] > 0 || magnitude >= UNSEEN) this.sizes[f] = Math.max(this.sizes[f], magnitude);
  }
}
