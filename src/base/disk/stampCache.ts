interface Entry<Value> {
  stamp: string;
  value: Value;
  /** The last round in which it was asked for. */
  round: number;
}

/**
 * Remembers what was computed from files for as long as their stamp stays the same. A file too
 * fresh to have a stamp is always computed again, so the cache cannot hide an edit.
 */
export class StampCache<Value> {
  private readonly entries = new Map<string, Entry<Value>>();
  private round = 0;

  getOrCompute(key: string, stamp: string | undefined, compute: () => Value): Value {
    return this.find(key, stamp) ?? this.set(key, stamp, compute());
  }

  find(key: string, stamp: string | undefined): Value | undefined {
    const entry = this.entries.get(key);
    if (!entry || entry.stamp !== stamp) return undefined;
    entry.round = this.round;
    return entry.value;
  }

  set(key: string, stamp: string | undefined, value: Value): Value {
    if (stamp !== undefined) this.entries.set(key, { stamp, value, round: this.round });
    return value;
  }

  /** Forgets whatever has not been asked for since the last call. */
  evictUnused(): void {
    this.entries.forEach(({ round }, key) => round < this.round && this.entries.delete(key));
    this.round++;
  }
}
