/** All that the engine asks of its host. Nothing outside this folder knows which host that is. */
export interface Platform {
  /** The bytes of a file in chunks, decompressed if it is gzip. Throws `IO_ERROR` or `INVALID_FILE`. */
  readFile(path: string): AsyncIterable<Uint8Array>;
}
