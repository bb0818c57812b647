import { viewOf } from '../../../bytes.ts';
import { decodeText } from '../../../utf8.ts';
import type { ByteSource } from '../../files/byte-source.ts';
import { ThriftReader } from './thrift.ts';

export interface RowGroup {
  readonly rows: number;
}

/** A file's metadata. It stays encoded, which takes a tenth of the memory, and this tells where its parts are. */
export interface Footer {
  readonly bytes: Uint8Array;
  /** The list of the schema's elements, encoded. */
  readonly schema: Uint8Array;
  readonly rowGroups: readonly RowGroup[];
  /** The offset in `bytes` of each leaf column's chunk, one row group after another. */
  readonly chunks: Uint32Array;
  /** The numbers of the codecs that the chunks have. */
  readonly codecs: ReadonlySet<number>;
  readonly records: readonly (readonly [key: Uint8Array, value: Uint8Array | undefined])[];
  readonly createdBy: string;
  /** The leaves whose bounds are in an order that is not their type's. */
  readonly unordered: readonly number[];
}

/** Holds most footers, so that one read is enough. */
const TAIL_BYTES = 1 << 16;
const TRAILER_BYTES = 8;

async function footerBytes(source: ByteSource): Promise<Uint8Array> {
  const tailStart = Math.max(0, source.size - TAIL_BYTES);
  const tail = await source.read(tailStart, source.size - tailStart);
  const magic = String.fromCharCode(...tail.subarray(-4));
  if (magic === 'PARE') throw new Error('it is encrypted');
  if (magic !== 'PAR1' || tail.length < TRAILER_BYTES)
    throw new Error('it does not end in PAR1, so it may be cut short');
  const length = viewOf(tail).getUint32(tail.length - TRAILER_BYTES, true);
  const start = source.size - TRAILER_BYTES - length;
  if (start < 0) throw new Error('its footer is longer than the file');
  const bytes = new Uint8Array(length);
  if (start < tailStart) bytes.set(await source.read(start, tailStart - start));
  bytes.set(tail.subarray(Math.max(0, start - tailStart), -TRAILER_BYTES), Math.max(0, tailStart - start));
  return bytes;
}

function readRowGroup(reader: ThriftReader, chunks: number[], codecs: Set<number>): RowGroup {
  let rows = -1;
  const readCodec = (id: number) => id === 4 && codecs.add(reader.integer());
  const readMeta = (id: number) => id === 3 && reader.struct(readCodec);
  const readChunk = () => {
    chunks.push(reader.offset);
    reader.struct(readMeta);
  };
  reader.struct((id) => {
    if (id === 1) reader.each(readChunk);
    else if (id === 3) rows = reader.integer();
  });
  if (!(rows >= 0 && rows < 2 ** 32)) throw new Error('a row group has no sound row count');
  return { rows };
}

function readRecord(reader: ThriftReader): Footer['records'][number] {
  const parts: Uint8Array[] = [new Uint8Array(0)];
  reader.struct((id) => {
    if (id === 1 || id === 2) parts[id - 1] = reader.binary();
  });
  return [parts[0], parts.at(1)];
}

/** Throws an Error if the footer is damaged. */
export async function readFooter(source: ByteSource): Promise<Footer> {
  const bytes = await footerBytes(source);
  const reader = new ThriftReader(bytes);
  const [chunks, unordered]: number[][] = [[], []];
  let schema: Uint8Array | undefined;
  let rowGroups: RowGroup[] | undefined;
  let records: Footer['records'] = [];
  let createdBy = '';
  const codecs = new Set<number>();
  let width: number | undefined;
  const readAlike = (index: number) => {
    const group = readRowGroup(reader, chunks, codecs);
    width ??= chunks.length;
    if (chunks.length !== width * (index + 1)) throw new Error('its row groups differ in their columns');
    rowGroups?.push(group);
  };
  reader.struct((id) => {
    if (id === 2) schema = reader.encoded();
    else if (id === 4 && !rowGroups) {
      rowGroups = [];
      reader.each(readAlike);
    } else if (id === 5) records = reader.list(() => readRecord(reader));
    else if (id === 6) createdBy = decodeText(reader.binary());
    else if (id === 7) reader.each((leaf) => reader.struct((order) => order !== 1 && unordered.push(leaf)));
  });
  if (!schema || !rowGroups) throw new Error('its footer lacks the schema or the row groups');
  return { bytes, schema, rowGroups, chunks: Uint32Array.from(chunks), codecs, records, createdBy, unordered };
}
