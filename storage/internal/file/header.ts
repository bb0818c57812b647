import { SinterError } from '../../../ir/errors.ts';
import { startsWith, viewOf } from '../../bytes.ts';
import type { FileExtent } from '../../memory/backing.ts';
import { checksumOf } from './checksum.ts';
import { damaged, tooNew } from './faults.ts';
import type { RandomAccessFile } from './random-access.ts';

const MAGIC = Uint8Array.from('\x89SINTER\n', (character) => character.charCodeAt(0));

/** What is written. A file of an earlier version needs no conversion, as each has only added to the one before. */
const FORMAT_VERSION = 2;

const HEADER_BYTES = 64;

/** The position of each field. The magic bytes, the version and the checksum stay where they are in all versions. */
const AT = { version: 8, session: 12, generation: 16, catalog: 24, log: 40, confirmed: 52, checksum: 60 };

/** The two copies lie in different pages, so that one torn write cannot spoil both. */
const COPY_OFFSETS = [0, 4096];

/** Where extents start. */
export const HEAP_START = 8192;

/** The root of a database file. */
export interface Header {
  /** A random number, which each writer sets before it changes anything else. */
  readonly session: number;
  /** Counts checkpoints. */
  readonly generation: number;
  /** The catalog at the last checkpoint. */
  readonly catalog: FileExtent;
  /** The room for the log. Its records have their own checksums. */
  readonly log: FileExtent;
  /** The log has at least this many records. */
  readonly confirmed: number;
}

export const isSameCheckpoint = (a: Header, b: Header): boolean =>
  a.generation === b.generation && a.catalog[2] === b.catalog[2];

/** One of the two copies of the header. */
export type Copy = 0 | 1;

const NOTHING: FileExtent = [0, 0, 0];
const UNBORN: Header = { session: 0, generation: 0, catalog: NOTHING, log: NOTHING, confirmed: 0 };

export function writeHeader(file: RandomAccessFile, copy: Copy, header: Header): void {
  file.write(encode(header), COPY_OFFSETS[copy]);
}

/** All that comes before the extents in a file with this header. */
export function encodeHeaders(header: Header): Uint8Array {
  const start = new Uint8Array(HEAP_START);
  for (const offset of COPY_OFFSETS) start.set(encode(header), offset);
  return start;
}

function encode(header: Header): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES);
  const view = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  view.setUint32(AT.version, FORMAT_VERSION, true);
  view.setUint32(AT.session, header.session, true);
  view.setBigUint64(AT.generation, BigInt(header.generation), true);
  for (const part of ['catalog', 'log'] as const) {
    view.setBigUint64(AT[part], BigInt(header[part][0]), true);
    view.setUint32(AT[part] + 8, header[part][1], true);
  }
  view.setUint32(AT.catalog + 12, header.catalog[2], true);
  view.setUint32(AT.confirmed, header.confirmed, true);
  view.setUint32(AT.checksum, checksumOf(bytes.subarray(0, AT.checksum)), true);
  return bytes;
}

/** The later of the sound copies, and which it is. A file that was never completely begun is an empty database. */
export function readHeader(file: RandomAccessFile): [Header, Copy] {
  const start = new Uint8Array(HEAP_START);
  const size = file.read(start, 0);
  const copies = COPY_OFFSETS.map((offset) => start.subarray(offset, offset + HEADER_BYTES));
  const [first, second] = copies.map((bytes) => decode(file, bytes));
  if (second && (!first || (second.generation - first.generation || second.confirmed - first.confirmed) > 0)) {
    return [second, 1];
  }
  if (first) return [first, 0];
  // The second copy is the first thing that is written to a new file.
  const isUnborn = size <= COPY_OFFSETS[1] + HEADER_BYTES && start.subarray(0, COPY_OFFSETS[1]).every((byte) => !byte);
  if (isUnborn) return [UNBORN, 0];
  if (copies.some(hasMagic)) throw damaged(file, 'neither copy of its header is whole');
  throw new SinterError('INVALID_FILE', `"${file.name}" is not a Sinter database file`);
}

/** Whether some bytes start as a database file does. */
export const hasMagic = (bytes: Uint8Array): boolean => startsWith(bytes, MAGIC);

function decode(file: RandomAccessFile, bytes: Uint8Array): Header | undefined {
  const view = viewOf(bytes);
  const word = (at: number) => view.getUint32(at, true);
  const long = (at: number) => Number(view.getBigUint64(at, true));
  if (!hasMagic(bytes) || word(AT.checksum) !== checksumOf(bytes.subarray(0, AT.checksum))) return undefined;
  const version = word(AT.version);
  if (version < 1 || version > FORMAT_VERSION) throw tooNew(file, `format version ${version}`);
  return {
    session: word(AT.session),
    generation: long(AT.generation),
    catalog: [long(AT.catalog), word(AT.catalog + 8), word(AT.catalog + 12)],
    log: [long(AT.log), word(AT.log + 8), 0],
    confirmed: word(AT.confirmed),
  };
}
