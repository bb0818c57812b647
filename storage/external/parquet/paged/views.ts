/** A memory as arrays of several kinds. */
export interface MemoryViews {
  readonly bytes: Uint8Array;
  readonly words: Uint32Array;
  /** The same words, for atomic operations. */
  readonly states: Int32Array;
  readonly view: DataView;
}

const latest = new WeakMap<WebAssembly.Memory, MemoryViews>();

/** They are made anew only when the memory has grown. */
export function viewsOf(memory: WebAssembly.Memory): MemoryViews {
  const { buffer } = memory;
  const known = latest.get(memory);
  if (known?.view.buffer === buffer) return known;
  const views = {
    bytes: new Uint8Array(buffer),
    words: new Uint32Array(buffer),
    states: new Int32Array(buffer),
    view: new DataView(buffer),
  };
  latest.set(memory, views);
  return views;
}
