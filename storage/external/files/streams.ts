export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Passes chunks through one of the host's transform streams. It gets copies, as it may keep them and takes no shared memory. */
export async function* piped(
  chunks: Chunks,
  { readable, writable }: GenericTransformStream,
): AsyncGenerator<Uint8Array> {
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const feed = async (): Promise<void> => {
    for await (const chunk of chunks) await writer.write(new Uint8Array(chunk));
    await writer.close();
  };
  // A failure on either side comes out of the reader.
  const feeding = feed().catch((error) => writer.abort(error).catch(() => {}));
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel().catch(() => {});
    await feeding;
  }
}
