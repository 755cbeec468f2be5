import { isDeepStrictEqual } from "node:util";

/** Keeps the value of the latest key. Keys are compared by content, since they come from another thread. */
export class Memo<Key, Value> {
  private latest: { key: Key; readonly value: Value } | undefined;

  constructor(private readonly make: (key: Key, previous: Value | undefined) => Value) {}

  get(key: Key): Value {
    if (!this.latest || !isDeepStrictEqual(this.latest.key, key)) {
      this.latest = { key, value: this.make(key, this.latest?.value) };
    }
    // The next comparison is then one of identity.
    this.latest.key = key;
    return this.latest.value;
  }
}
