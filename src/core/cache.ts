/** Remembers what was worked out from a text. It may forget at any time, and never returns a damaged value. */
export interface ContentCache {
  get(kind: string, content: string): string | undefined;
  set(kind: string, content: string, value: string): void;
}

/** `compute` must return plain JSON data. */
export function cached<T>(cache: ContentCache | undefined, kind: string, content: string, compute: () => T): T {
  const stored = cache?.get(kind, content);
  if (stored !== undefined) return JSON.parse(stored) as T;
  const value = compute();
  cache?.set(kind, content, JSON.stringify(value));
  return value;
}

interface Store<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** The value that a `Map` or `WeakMap` holds for a key, made on first use. */
export function remember<Key, Value>(store: Store<Key, Value>, key: Key, make: () => NoInfer<Value>): Value {
  let value = store.get(key);
  if (value === undefined) store.set(key, (value = make()));
  return value;
}
