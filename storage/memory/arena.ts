import { aligned } from '../bytes.ts';
import { once } from '../once.ts';

// V8 marks its whole heap each time that some tens of megabytes of typed arrays have been made, however briefly they
// lived. The encoders make that much for one row group, so they take their larger arrays from an arena.

/** Enough for nearly any segment. Pages that are never used cost nothing. */
const ARENA_BYTES = 16 * 2 ** 20;

const arena = once(() => new Uint8Array(ARENA_BYTES));
const caches: ArenaCache<object, unknown>[] = [];

/** Absent outside {@link withArena}. */
let used: number | undefined;

/** Does some work whose temporary arrays are all given up when it returns. */
export function withArena<T>(work: () => T): T {
  const before = used;
  used ??= 0;
  try {
    return work();
  } finally {
    used = before;
    for (const cache of caches) cache.clear();
  }
}

interface ArrayKind<Kind> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, offset: number, length: number): Kind;
}

/** An array of zeros that must not outlast the work in hand. It may be a part of a larger buffer. */
export function temporary<Kind>(kind: ArrayKind<Kind>, length: number): Kind {
  const [start, bytes] = [used, length * kind.BYTES_PER_ELEMENT];
  if (start === undefined || start + bytes > ARENA_BYTES) return new kind(new ArrayBuffer(bytes), 0, length);
  used = start + aligned(bytes);
  return new kind(arena().fill(0, start, start + bytes).buffer, start, length);
}

/** A temporary copy of an array. */
export function temporaryCopy<Kind extends { set(values: ArrayLike<number>): void }>(
  kind: ArrayKind<Kind>,
  values: ArrayLike<number>,
): Kind {
  const copy = temporary(kind, values.length);
  copy.set(values);
  return copy;
}

/** Remembers results that may hold temporary arrays, for as long as those last. It is meant to be a module's constant. */
export class ArenaCache<Key extends object, Value> {
  private entries: WeakMap<Key, Value> | undefined;

  constructor() {
    caches.push(this);
  }

  get(key: Key): Value | undefined {
    return this.entries?.get(key);
  }

  set(key: Key, value: Value): void {
    this.entries ??= new WeakMap();
    this.entries.set(key, value);
  }

  clear(): void {
    this.entries = undefined;
  }
}
