import { joined } from '../../bytes.ts';
import { piped } from '../files/streams.ts';

const SIGNATURE = [0x1f, 0x8b, 0x08];

/** A browser inflates all that it is given at once, to as much as a thousand times the size. */
const SLICE_BYTES = 1 << 15;

/** A header, an empty block and a trailer. */
const MIN_MEMBER_BYTES = 20;

/**
 * Inflates gzip with the web's `DecompressionStream`, which reads one member, fails at the first byte after it, and
 * does not say where that is. So the input is cut wherever a member may start. If the stream fails on a slice, and
 * the bytes before that slice spell the length of what came out, as a trailer does, a new stream goes on from there.
 */
export async function* gunzipChunks(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const slices = slicesOf(chunks);
  let untaken: Uint8Array | undefined;
  for (;;) {
    let [taken, inflated, lastWord] = [0, 0, 0];
    const member = async function* (): AsyncGenerator<Uint8Array> {
      for (;;) {
        untaken ??= (await slices.next()).value;
        if (!untaken) return;
        yield untaken;
        taken += untaken.length;
        for (const byte of untaken.subarray(-4)) lastWord = (lastWord >>> 8) | (byte << 24);
        untaken = undefined;
      }
    };
    try {
      for await (const chunk of piped(member(), new DecompressionStream('gzip'))) {
        inflated += chunk.length;
        yield chunk;
      }
      return;
    } catch (error) {
      if (!untaken || taken < MIN_MEMBER_BYTES || lastWord !== (inflated | 0)) throw error;
    }
  }
}

async function* slicesOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array, undefined> {
  let held: Uint8Array = new Uint8Array(0);
  for await (const chunk of chunks) {
    const bytes = joined([held, chunk]);
    // The last bytes may prove to start a signature.
    const end = Math.max(0, bytes.length - SIGNATURE.length + 1);
    for (let start = 0; start < end; ) {
      const cut = nextSignature(bytes, start + 1, Math.min(end, start + SLICE_BYTES));
      yield bytes.subarray(start, cut);
      start = cut;
    }
    held = bytes.subarray(end);
  }
  if (held.length > 0) yield held;
}

function nextSignature(bytes: Uint8Array, from: number, limit: number): number {
  const searched = bytes.subarray(0, limit);
  for (let at = searched.indexOf(SIGNATURE[0], from); at >= 0; at = searched.indexOf(SIGNATURE[0], at + 1)) {
    if (SIGNATURE.every((byte, i) => bytes[at + i] === byte)) return at;
  }
  return limit;
}
