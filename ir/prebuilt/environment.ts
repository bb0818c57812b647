/** What each thread gives to prebuilt functions by itself, without asking the main thread. */
export const environmentIn = (memory: WebAssembly.Memory) => ({
  memory,
  /** The host refuses to fill shared memory, so the bytes are copied there. */
  fill_random(address: number, bytes: number): void {
    new Uint8Array(memory.buffer, address >>> 0, bytes).set(crypto.getRandomValues(new Uint8Array(bytes)));
  },
  /** Stores the milliseconds since 1970 as a double. */
  read_clock(address: number): void {
    new DataView(memory.buffer).setFloat64(address >>> 0, Date.now(), true);
  },
});
