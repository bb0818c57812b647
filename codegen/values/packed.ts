import type { FormatElement } from '../../ir/format.ts';
import type { PackedField } from '../abi/record.ts';
import type { Code } from '../wasm/code.ts';
import { type I32, type I64, type Int, i32, i64 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import { asInt, convert, type SqlValue } from './native.ts';

export function loadPacked(
  { start, width, base, nullable }: PackedField,
  record: I32,
  element: FormatElement,
): SqlValue {
  const cell = (start % 8) + width <= 32 ? memory.i32 : memory.i64;
  // A field of no bits may lie past its record's last byte.
  const word: Int = width === 0 ? i32(0) : cell(record, start >> 3).value;
  const code = word.shrU(start % 8).and((1n << BigInt(width)) - 1n);
  return { native: code.to(element === 'i32' ? 32 : 64, true).add(base), isNull: nullable ? code.not() : undefined };
}

/** Puts codes together in 64-bit words, and writes just the bytes from `offset` to `end`: the next record may be in use. */
export function storePacked(
  code: Code,
  record: I32,
  offset: number,
  end: number,
  fields: readonly (readonly [PackedField, SqlValue])[],
): void {
  const codes = fields.map(([{ start, width, base, nullable }, { native, isNull }]) => {
    const distance = asInt(convert(native, 'i64')).to(64).sub(base);
    return { start, width, bits: code.let('code', nullable && isNull ? select(isNull, i64(0), distance) : distance) };
  });
  for (let at = offset; at < end; at += 8) {
    const inWord = codes.filter(({ start, width }) => width > 0 && start < 8 * (at + 8) && start + width > 8 * at);
    const shifted = inWord.map(({ start, bits }) =>
      start >= 8 * at ? bits.shl(start - 8 * at) : bits.shrU(8 * at - start),
    );
    storeLowBytes(
      code,
      record,
      at,
      Math.min(8, end - at),
      code.let(
        'packed',
        shifted.reduce((word, bits) => bits.or(word), i64(0)),
      ),
    );
  }
}

function storeLowBytes(code: Code, record: I32, offset: number, count: number, word: I64): void {
  if (count === 8) code.store(memory.i64(record, offset), word);
  let done = 0;
  for (const [bytes, cell] of [
    [4, memory.i32],
    [2, memory.u16],
    [1, memory.u8],
  ] as const) {
    if ((count & bytes) === 0) continue;
    code.store(cell(record, offset + done), word.shrU(8 * done).to(32));
    done += bytes;
  }
}
