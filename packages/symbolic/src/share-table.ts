/** A table holds this many values firmly. Beyond that it lets go of those that nothing else refers to. */
const MOST_HELD = 4096;

/** Values by key. It forgets only what nobody could tell from a new copy, so a key never has two living values. */
export class ShareTable<T extends object> {
  private readonly held = new Map<string, T>();
  private loose?: Map<string, WeakRef<T>>;
  private sweepAt = 2 * MOST_HELD;

  get(key: string): T | undefined {
    return this.held.get(key) ?? this.loose?.get(key)?.deref();
  }

  set(key: string, value: T): void {
    if (this.held.size === MOST_HELD) this.loosen();
    this.held.set(key, value);
  }

  /** Weak references come second, because each keeps its value alive until the program next waits. */
  private loosen(): void {
    this.loose ??= new Map();
    for (const [key, value] of this.held) this.loose.set(key, new WeakRef(value));
    this.held.clear();
    if (this.loose.size < this.sweepAt) return;
    for (const [key, reference] of this.loose) if (!reference.deref()) this.loose.delete(key);
    this.sweepAt = 2 * Math.max(this.loose.size, MOST_HELD);
  }
}
