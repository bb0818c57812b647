import type { FormatElement } from '../format.ts';
import type { Datum } from '../scalar.ts';
import type { PrivateMemory } from './private-memory.ts';

// JavaScript's values, to and from the records of prebuilt functions.

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** Short ASCII is copied sooner than the encoder is called. */
const SHORT_TEXT = 24;

function copiesAsAscii(bytes: Uint8Array, address: number, text: string): boolean {
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit >= 0x80) return false;
    bytes[address + at] = unit;
  }
  return true;
}

function writeText(memory: PrivateMemory, field: number, text: string): void {
  const { bytes, view } = memory;
  const room = 3 * text.length;
  const address = memory.take(room);
  const isCopied = text.length <= SHORT_TEXT && copiesAsAscii(bytes, address, text);
  const length = isCopied ? text.length : encoder.encodeInto(text, bytes.subarray(address, address + room)).written;
  view.setUint32(field, address, true);
  view.setUint32(field + 4, length, true);
}

export function writeField(memory: PrivateMemory, field: number, kind: FormatElement, value: Datum): void {
  const { view } = memory;
  if (kind === 'text') writeText(memory, field, String(value));
  else if (kind === 'f64') view.setFloat64(field, Number(value), true);
  else if (typeof value === 'number') {
    view.setInt32(field, value, true);
    view.setInt32(field + 4, Math.floor(value / 2 ** 32), true);
    view.setBigInt64(field + 8, value < 0 ? -1n : 0n, true);
  } else {
    view.setBigInt64(field, BigInt(value), true);
    view.setBigInt64(field + 8, BigInt(value) >> 64n, true);
  }
}

export function readField({ bytes, view }: PrivateMemory, field: number, kind: FormatElement): Datum {
  switch (kind) {
    case 'text': {
      const address = view.getUint32(field, true);
      return decoder.decode(bytes.subarray(address, address + view.getUint32(field + 4, true)));
    }
    case 'f64':
      return view.getFloat64(field, true);
    case 'i32':
      return view.getInt32(field, true);
    case 'i64':
      return view.getBigInt64(field, true);
    case 'i128':
      return (view.getBigInt64(field + 8, true) << 64n) | view.getBigUint64(field, true);
  }
}
