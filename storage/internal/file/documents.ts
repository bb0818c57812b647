import { internalError } from '../../../ir/errors.ts';
import { joined, viewOf } from '../../bytes.ts';
import { tooNew } from './faults.ts';
import type { RandomAccessFile } from './random-access.ts';

// All that describes data is stored as documents: the length of a JSON text, the text, and the bytes of any arrays.
// What JSON cannot hold stands as an object with one key, its tag, such as {"$integer": "9007199254740993"}.

const LENGTH_BYTES = 4;
const TAG_MARK = '$'.charCodeAt(0);
const double = new DataView(new ArrayBuffer(8));

export function encodeDocument(document: unknown): Uint8Array {
  const arrays: Uint8Array[] = [];
  let arrayBytes = 0;
  const json = JSON.stringify(document, (_, value: unknown) => {
    if (typeof value === 'bigint') return { $integer: String(value) };
    if (typeof value === 'number' && (!Number.isFinite(value) || Object.is(value, -0))) {
      double.setFloat64(0, value);
      return { $double: double.getBigUint64(0).toString(16) };
    }
    if (value instanceof Uint8Array) {
      arrays.push(value);
      arrayBytes += value.length;
      return { $bytes: [arrayBytes - value.length, value.length] };
    }
    if (!(value instanceof Object) || Array.isArray(value) || value.constructor === Object) return value;
    throw internalError(`a ${value.constructor.name} cannot be stored`);
  });
  const text = new TextEncoder().encode(json);
  const bytes = joined([new Uint8Array(LENGTH_BYTES), text, ...arrays]);
  viewOf(bytes).setUint32(0, text.length, true);
  return bytes;
}

const decoder = new TextDecoder();

/** Gives the value that a tag stands for. */
type Untagger = (tag: string, value: unknown) => unknown;

/** Reads a document whose checksum has matched, and which therefore has the type that it was written from. */
export function decodeDocument<T>(bytes: Uint8Array, file: RandomAccessFile): T {
  const textEnd = LENGTH_BYTES + viewOf(bytes).getUint32(0, true);
  const untag: Untagger = (tag, value) => {
    if (tag === '$integer') return BigInt(String(value));
    if (tag === '$bytes' && Array.isArray(value)) {
      return bytes.subarray(textEnd + value[0], textEnd + value[0] + value[1]);
    }
    // References to other extents, and formats, stay as they are for the reader of the record.
    if (tag === '$block' || tag === '$dictionary' || tag === '$format') return { [tag]: value };
    if (tag !== '$double') throw tooNew(file, `the tag ${JSON.stringify(tag)}`);
    double.setBigUint64(0, BigInt(`0x${value}`));
    return double.getFloat64(0);
  };
  return revive(JSON.parse(decoder.decode(bytes.subarray(LENGTH_BYTES, textEnd))), untag) as T;
}

/** Replaces tags from the inside out. A reviver given to `JSON.parse` takes several times as long. */
function revive(node: Record<string, unknown>, untag: Untagger): unknown {
  if (Array.isArray(node)) {
    for (let i = 0; i < node.length; i++) if (typeof node[i] === 'object') node[i] = revive(node[i], untag);
    return node;
  }
  for (const key in node) {
    if (typeof node[key] === 'object') node[key] = revive(node[key] as Record<string, unknown>, untag);
    if (key.charCodeAt(0) === TAG_MARK) return untag(key, node[key]);
  }
  return node;
}
