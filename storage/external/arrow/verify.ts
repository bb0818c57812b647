import { startsWith, viewOf } from '../interchange/source.ts';

/**
 * The fields of a FlatBuffers table that lead elsewhere, by number: to a table, to a vector of tables, or to a vector of
 * items of so many bytes.
 */
type FlatBufferShape = Readonly<Record<number, ShapeName | readonly [ShapeName] | number>>;

type ShapeName = 'footer' | 'schema' | 'field' | 'dictionary' | 'batch' | 'pair';

const SHAPES: Readonly<Record<ShapeName, FlatBufferShape>> = {
  footer: { 1: 'schema', 2: 24, 3: 24, 4: ['pair'] },
  schema: { 1: ['field'], 2: ['pair'] },
  field: { 0: 1, 5: ['field'], 6: ['pair'] },
  dictionary: { 1: 'batch' },
  batch: { 1: 16, 2: 16, 4: 8 },
  pair: { 0: 1, 1: 1 },
};

const HEADERS: readonly ShapeName[] = ['schema', 'dictionary', 'batch'];
const DECIMAL_TYPE = 7;
const UNION_TYPE = 14;
const MAGIC = new TextEncoder().encode('ARROW1');

/** Some metadata. Reading outside it throws. */
class Metadata {
  readonly root: number;
  private visits = 0;

  constructor(readonly view: DataView) {
    this.root = this.follow(0);
  }

  follow(at: number): number {
    return at + this.view.getInt32(at, true);
  }

  /** Where a table's field is, or 0. */
  field(table: number, number: number): number {
    const slots = table - this.view.getInt32(table, true);
    const slot = 4 + 2 * number;
    const offset = slot < this.view.getInt16(slots, true) ? this.view.getInt16(slots + slot, true) : 0;
    return offset && table + offset;
  }

  /** Where each item of the vector in a field is. */
  items(field: number, size: number): number[] {
    const start = field && this.follow(field) + 4;
    const count = field && this.view.getUint32(start - 4, true);
    if (start + count * size > this.view.byteLength) throw new Error('a list is longer than the metadata');
    return size > 1 ? Array.from({ length: count }, (_, i) => start + i * size) : [];
  }

  verify(table: number, shape: FlatBufferShape): void {
    if (++this.visits > this.view.byteLength) throw new Error('the metadata runs in a circle');
    if (shape === SHAPES.field) this.verifyType(table);
    for (const [number, part] of Object.entries(shape)) {
      const field = this.field(table, Number(number));
      if (typeof part === 'number') this.items(field, part);
      else if (typeof part !== 'string')
        for (const item of this.items(field, 4)) this.verify(this.follow(item), SHAPES[part[0]]);
      else if (field) this.verify(this.follow(field), SHAPES[part]);
    }
  }

  private verifyType(field: number): void {
    const kind = this.view.getUint8(this.field(field, 2));
    if (kind !== UNION_TYPE && kind !== DECIMAL_TYPE) return;
    const second = this.field(this.follow(this.field(field, 3)), 1);
    if (kind === UNION_TYPE) this.items(second, 4);
    // Flechette raises ten to the scale.
    else if (second && Math.abs(this.view.getInt32(second, true)) > 1000)
      throw new Error('a decimal has no sound scale');
  }
}

/** The most that the buffers of a record batch unpack to, if they are compressed. Each starts with its length. */
function unpackedBytes(message: Metadata, batch: number, body: Uint8Array, codecs: Set<number>): number {
  const compression = message.field(batch, 3);
  if (!compression) return 0;
  const codec = message.field(message.follow(compression), 0);
  codecs.add(codec && message.view.getUint8(codec));
  let sum = 0;
  for (const item of message.items(message.field(batch, 2), 16)) {
    const [start, size] = [item, item + 8].map((at) => Number(message.view.getBigUint64(at, true)));
    if (size === 0) continue;
    const buffer = body.subarray(start, start + size);
    const length = Number(viewOf(buffer).getBigInt64(0, true));
    if (length !== -1) sum += Math.max(length, 0);
  }
  return sum;
}

/** Tells where the next message starts, and what this one unpacks to. It gives nothing at the end of the stream. */
function verifyMessage(
  bytes: Uint8Array,
  offset: number,
  codecs: Set<number>,
): { next: number; unpacked: number } | undefined {
  const view = viewOf(bytes);
  const start = offset + (view.getInt32(offset, true) === -1 ? 8 : 4);
  const end = start + view.getUint32(start - 4, true);
  if (end === start) return undefined;
  const message = new Metadata(viewOf(bytes.subarray(start, end)));
  const [kind, bodyLength] = [message.field(message.root, 1), message.field(message.root, 3)];
  const shape = HEADERS[message.view.getUint8(kind) - 1];
  message.verify(message.root, { 2: shape, 4: ['pair'] });
  const next = end + (bodyLength && Number(message.view.getBigUint64(bodyLength, true)));
  if (next > bytes.length) throw new Error('a message is cut short');
  if (shape !== 'batch' && shape !== 'dictionary') return { next, unpacked: 0 };
  const header = message.follow(message.field(message.root, 2));
  const batch = shape === 'batch' ? header : message.follow(message.field(header, 1));
  return { next, unpacked: unpackedBytes(message, batch, bytes.subarray(end, next), codecs) };
}

/**
 * Throws unless every list in the metadata of an Arrow file or stream is in bounds, as Flechette trusts their lengths.
 * Returns the most bytes that its compressed buffers unpack to, and adds their codecs to a set.
 */
export function verifyMetadata(bytes: Uint8Array, codecs: Set<number>): number {
  let unpacked = 0;
  const verifyAt = (offset: number): number => {
    const message = verifyMessage(bytes, offset, codecs);
    unpacked += message?.unpacked ?? 0;
    return message?.next ?? bytes.length;
  };
  if (!startsWith(bytes, MAGIC)) {
    for (let at = 0; at < bytes.length; ) at = verifyAt(at);
    return unpacked;
  }
  if (!startsWith(bytes.subarray(-MAGIC.length), MAGIC)) throw new Error('the file is cut short');
  const end = bytes.length - MAGIC.length - 4;
  const footer = new Metadata(viewOf(bytes.subarray(end - viewOf(bytes).getUint32(end, true), end)));
  footer.verify(footer.root, SHAPES.footer);
  for (const block of [2, 3].flatMap((number) => footer.items(footer.field(footer.root, number), 24))) {
    verifyAt(Number(footer.view.getBigUint64(block, true)));
  }
  return unpacked;
}
