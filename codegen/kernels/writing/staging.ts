import { ESCAPE } from '../../../ir/formats/encoded.ts';
import { SYMBOL } from '../../../storage/kernels/symbols.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, type I64, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { eachValue, spanAt, spelling, storeSpan } from './output.ts';

// These bring a column from the formats that it arrives in to an array of values, with no place for a NULL.

const READERS: Record<string, readonly [bytes: number, read: (address: I32) => I64]> = {
  1: [1, (address) => memory.u8(address).value.to(64, true)],
  2: [2, (address) => memory.u16(address).value.to(64, true)],
  4: [4, (address) => memory.i32(address).value.to(64, true)],
  8: [8, (address) => memory.i64(address).value],
  16: [16, (address) => memory.i64(address).value],
  doubles: [8, (address) => memory.f64(address).value.truncated()],
};

/** Makes integers of 64 bits, and adds a base. */
const widening = Object.entries(READERS).map(([name, [bytes, read]]) =>
  routine(`widen_${name}`, ['from', 'count', 'to', 'low', 'high'], (code, [from, count, to, low, high]) => {
    const base = code.let('base', high.to(64).shl(32).or(low.to(64, true)));
    code.for('row', 0, count, 1, (row) =>
      code.store(memory.i64(to.add(row.shl(3))), read(from.add(row.mul(bytes))).add(base)),
    );
    return count;
  }),
);

const extendSigns = routine('extend_signs', ['values', 'count', 'to'], (code, [values, count, to]) => {
  code.for('row', 0, count, 1, (row) => {
    const value = code.let('value', memory.i64(values.add(row.shl(3))).value);
    code.store(memory.i64(to.add(row.shl(4))), value);
    code.store(memory.i64(to.add(row.shl(4)), 8), value.shr(63));
  });
  return count;
});

/** Makes spans of texts that lie end to end. */
const locateTexts = routine(
  'locate_texts',
  ['ends', 'count', 'bytes', 'spans'],
  (code, [ends, count, bytes, spans]) => {
    const start = code.variable('start', bytes);
    code.for('row', 0, count, 1, (row) => {
      const end = code.let('end', bytes.add(memory.i32(ends.add(row.shl(2))).value));
      storeSpan(code, spans.add(row.shl(3)), { start, length: end.sub(start) });
      start.set(end);
    });
    return count;
  },
);

const decodeSymbols = spelling('decode_symbols', 8, ['table'], (out, value, [table]) => {
  const { code } = out;
  const { start, length } = spanAt(code, value);
  const [at, end] = [code.variable('at', start), code.let('end', start.add(length))];
  code.while('each_code', at.ltU(end), () => {
    const symbol = code.let('symbol', memory.u8(at).value);
    code.when(
      symbol.ne(ESCAPE),
      () => {
        const record = code.let('record', table.add(symbol.mul(SYMBOL.size)));
        out.word(memory.i64(record, SYMBOL.bytes).value, memory.i32(record, SYMBOL.length).value);
      },
      () => {
        at.set(at.add(1));
        out.byte(memory.u8(at).value);
      },
    );
    at.set(at.add(1));
  });
});

function copyValue(code: Code, bytes: number, to: I32, from: I32): void {
  if (bytes === 4) code.store(memory.i32(to), memory.i32(from).value);
  else if (bytes === 8) code.store(memory.i64(to), memory.i64(from).value);
  else code.store(memory.vec(8, to), memory.vec(8, from).value);
}

/** Closes the gaps that NULLs leave, and counts the values. */
const dropNulls = (bytes: number) =>
  routine(`drop_nulls_${bytes}`, ['values', 'nulls', 'rows'], (code, [values, nulls, rows]) => {
    const kept = code.variable('kept', i32(0));
    code.for('row', 0, rows, 1, (row) => {
      copyValue(code, bytes, values.add(kept.mul(bytes)), values.add(row.mul(bytes)));
      kept.set(kept.add(memory.u8(nulls.add(row)).value.not()));
    });
    return kept;
  });

const gather = (bytes: number) =>
  routine(`gather_${bytes}`, ['values', 'picks', 'count', 'to'], (code, [values, picks, count, to]) => {
    code.for('row', 0, count, 1, (row) => {
      const pick = memory.i32(picks.add(row.shl(2))).value;
      copyValue(code, bytes, to.add(row.mul(bytes)), values.add(pick.mul(bytes)));
    });
    return count;
  });

/**
 * Numbers the entries that some codes use from `first` on, and lists and counts them. They keep their order, in which they
 * are quick to read and compress well. `known` starts as a zero for each entry, and gets its number.
 */
const renumber = routine(
  'renumber',
  ['codes', 'count', 'known', 'entries', 'used', 'out', 'first'],
  (code, [codes, count, known, entries, used, out, first]) => {
    const cellOf = (address: I32) => memory.i32(known.add(memory.i32(address).value.shl(2)));
    eachValue(code, codes, count, 8, (address) => code.store(cellOf(address), i32(1)));
    const found = code.variable('found', i32(0));
    code.for('entry', 0, entries, 1, (entry) => {
      const cell = memory.i32(known.add(entry.shl(2)));
      const isUsed = code.let('isUsed', cell.value);
      code.store(memory.i32(used.add(found.shl(2))), entry);
      code.store(cell, found.add(first));
      found.set(found.add(isUsed));
    });
    code.for('row', 0, count, 1, (row) =>
      code.store(memory.i32(out.add(row.shl(2))), cellOf(codes.add(row.shl(3))).value),
    );
    return found;
  },
);

export const STAGING_KERNELS = [
  ...widening,
  extendSigns,
  locateTexts,
  decodeSymbols,
  ...[8, 16].map(dropNulls),
  ...[4, 8, 16].map(gather),
  renumber,
];
