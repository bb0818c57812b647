import type { Socket } from 'node:net';

/**
 * One message to or from glue.py, over a Unix socket:
 *
 *     ┌───────────────┬─────────────┬──────────────┬──────┐
 *     │ header length │ body length │ header, JSON │ body │    The lengths have 32 bits, the lowest byte first.
 *     └───────────────┴─────────────┴──────────────┴──────┘
 */
export interface Frame<Header> {
  readonly header: Header;
  readonly body: Uint8Array;
}

const LENGTHS_BYTES = 8;

/** Settles once the system has taken the frame, or the socket has closed, which its reader is the one to report. */
export function sendFrame(socket: Socket, header: object, body: Uint8Array = new Uint8Array()): Promise<void> {
  const text = Buffer.from(JSON.stringify(header));
  const lengths = Buffer.alloc(LENGTHS_BYTES);
  lengths.writeUInt32LE(text.length, 0);
  lengths.writeUInt32LE(body.length, 4);
  socket.write(Buffer.concat([lengths, text]));
  return new Promise((resolve) => socket.write(body, () => resolve()));
}

/** The frames that arrive, until the socket closes in any way. */
export async function* framesOf<Header>(socket: Socket): AsyncGenerator<Frame<Header>, undefined> {
  let chunks: Buffer[] = [];
  let [size, wanted] = [0, LENGTHS_BYTES];
  try {
    for await (const chunk of socket) {
      chunks.push(chunk);
      size += chunk.length;
      while (size >= wanted) {
        const bytes = chunks.length > 1 ? Buffer.concat(chunks) : chunks[0];
        const bodyStart = LENGTHS_BYTES + bytes.readUInt32LE(0);
        wanted = bodyStart + bytes.readUInt32LE(4);
        chunks = [bytes];
        if (size < wanted) break;
        const body = new Uint8Array(bytes.buffer, bytes.byteOffset + bodyStart, wanted - bodyStart);
        yield { header: JSON.parse(bytes.toString('utf8', LENGTHS_BYTES, bodyStart)), body };
        [chunks, size, wanted] = [[bytes.subarray(wanted)], size - wanted, LENGTHS_BYTES];
      }
    }
  } catch (error) {
    if (!socket.destroyed || error instanceof SyntaxError) throw error;
  }
}
