import { startsWith, viewOf } from '../../../bytes.ts';
import type { ByteSource, Extent } from '../../files/byte-source.ts';
import { ReadAhead } from '../read-ahead.ts';
import { FlatTable, sizeAt } from './flatbuffer.ts';

/** One of the messages that both of Arrow's formats are made of. Its body has not been read. */
export interface Message {
  readonly kind: 'schema' | 'dictionary' | 'batch';
  /** Of the format: 4 since Arrow 1.0. */
  readonly version: number;
  readonly header: FlatTable;
  readonly body: Extent;
}

/** The numbers of the fields of Message and Footer. */
const MESSAGE = { version: 0, kind: 1, header: 2, bodyLength: 3 };
const FOOTER = { version: 0, schema: 1, dictionaries: 2, batches: 3 };

const KINDS = [undefined, 'schema', 'dictionary', 'batch'] as const;
const MAGIC = new TextEncoder().encode('ARROW1');
const BLOCK_BYTES = 24;

/** Stands before a message's length, except in streams from before Arrow 0.15. */
const CONTINUATION = -1;

/** The first version with today's layout of buffers. */
const OLDEST_VERSION = 3;

/** Holds the metadata of a batch with a hundred columns, or many small batches. */
const READ_BYTES = 16 * 1024;

/** A file's messages are known in advance, so this many are sent for at once. */
const MESSAGES_AT_ONCE = 32;

/** The most padding between a file's last message and its footer, with the mark for the end of a stream. */
const MAX_PADDING = 136;

function checkedVersion(version: number): number {
  if (version < OLDEST_VERSION) throw new Error('its format is older than that of Arrow 0.8');
  return version;
}

/** The metadata of a message, without what stands before it. Its body, if it has one, begins at `start`. */
export function readMessage(metadata: Uint8Array, start: number): Message {
  const root = FlatTable.rootOf(metadata);
  const [kind, header] = [KINDS[root.integer(MESSAGE.kind, 1)], root.table(MESSAGE.header)];
  if (!kind || !header) throw new Error('a message is neither a schema nor a batch');
  const version = checkedVersion(root.integer(MESSAGE.version, 2));
  return { kind, version, header, body: { start, length: root.size(MESSAGE.bodyLength) } };
}

/** The message at an offset, unless a stream ends there, and where it ends. */
async function messageAt(reader: ReadAhead, offset: number, size: number): Promise<{ message?: Message; end: number }> {
  const wordAt = async (at: number) => viewOf(await reader.read(at, 4)).getInt32(0, true);
  const start = offset + ((await wordAt(offset)) === CONTINUATION ? 8 : 4);
  const length = await wordAt(start - 4);
  if (length === 0) return { end: start };
  // The copy lets go of what was read ahead.
  const message = readMessage(new Uint8Array(await reader.read(start, length)), start + length);
  const end = start + length + message.body.length;
  if (end > size) throw new Error('it is cut short');
  return { message, end };
}

/** One stream may follow another. */
async function* streamMessages(source: ByteSource): AsyncGenerator<Message> {
  const reader = new ReadAhead(source, READ_BYTES);
  for (let offset = 0, isOpen = false; offset < source.size; ) {
    const { message, end } = await messageAt(reader, offset, source.size);
    if (message && !isOpen && message.kind !== 'schema') throw new Error('a stream does not start with its schema');
    if (message) yield message;
    [offset, isOpen] = [end, message !== undefined];
  }
}

/** A file's dictionaries hold for all its batches, wherever they lie, so they come first. */
async function* fileMessages(source: ByteSource): AsyncGenerator<Message> {
  const reader = new ReadAhead(source, 0);
  const trailerStart = source.size - MAGIC.length - 4;
  const trailer = await reader.read(trailerStart, MAGIC.length + 4);
  if (!startsWith(trailer.subarray(4), MAGIC)) throw new Error('it does not end in ARROW1, so it may be cut short');
  const footerLength = viewOf(trailer).getInt32(0, true);
  const footerStart = trailerStart - footerLength;
  const footer = FlatTable.rootOf(await reader.read(footerStart, footerLength));
  const header = footer.table(FOOTER.schema);
  if (!header) throw new Error('its footer lacks the schema');
  yield { kind: 'schema', version: footer.integer(FOOTER.version, 2), header, body: { start: 0, length: 0 } };
  let lastEnd = 0;
  for (const field of [FOOTER.dictionaries, FOOTER.batches]) {
    const { view, count } = footer.structs(field, BLOCK_BYTES);
    const read = (block: number) => {
      const [start, length] = [sizeAt(view, BLOCK_BYTES * block), view.getUint32(BLOCK_BYTES * block + 8, true)];
      return messageAt(new ReadAhead(source, Math.min(length, READ_BYTES)), start, footerStart);
    };
    for (let first = 0; first < count; first += MESSAGES_AT_ONCE) {
      const length = Math.min(MESSAGES_AT_ONCE, count - first);
      for (const { message, end } of await Promise.all(Array.from({ length }, (_, i) => read(first + i)))) {
        if (message?.kind !== (field === FOOTER.batches ? 'batch' : 'dictionary'))
          throw new Error('its footer points at the wrong message');
        lastEnd = Math.max(lastEnd, end);
        yield message;
      }
    }
  }
  // Where two files have been joined, the footer of the second points into the first.
  if (footerStart > (lastEnd || footerLength) + MAX_PADDING)
    throw new Error('its footer does not account for all its bytes, so it may be several files joined');
}

/** The messages of Arrow's file or stream format, each after those that it depends on. Damage is thrown as an Error. */
export async function* messagesOf(source: ByteSource): AsyncGenerator<Message> {
  yield* startsWith(await source.read(0, MAGIC.length), MAGIC) ? fileMessages(source) : streamMessages(source);
}
