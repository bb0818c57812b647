import { columnDomain } from '../../ir/expressions/domain.ts';
import type { RowStore } from '../../ir/pipelines/stores.ts';
import { INT64 } from '../../ir/range.ts';
import { MAX_DIGIT_BITS, type SortField, type SortWord, sortWords } from '../abi/sort-digits.ts';
import { layoutOf } from '../abi/store-layout.ts';
import type { Kernel } from '../kernel.ts';
import { canonicalBits } from '../values/hash.ts';
import { asInt, convert } from '../values/native.ts';
import { RecordRef } from '../values/record.ts';
import { F64 } from '../wasm/float.ts';
import { type I32, type I64, i32, i64 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import { fieldsOf } from './sort.ts';

const MAX_DIGITS = Math.ceil(64 / MAX_DIGIT_BITS);

export const RADIX_PARAMETERS = ['from', 'to', 'bytes'];

/**
 * Sorts a range of records by their keys' digits, the lowest first, back and forth between two buffers. The domains
 * tell how few bits the keys have, so this takes a few passes where merging takes one for each doubling of the rows.
 */
export function emitRadixSort(kernel: Kernel, store: RowStore, [from, to, bytes]: I32[]): void {
  const { code } = kernel;
  const layout = layoutOf(store);
  const counters = kernel.scratch('counters', (4 * MAX_DIGITS) << MAX_DIGIT_BITS);
  const [source, target] = [code.variable('from', from), code.variable('to', to)];
  for (const word of sortWords(store)) {
    const { digits, digitBits } = word;
    const tableBytes = 4 << digitBits;
    const counter = (table: I32, digit: I64) =>
      memory.i32(
        code.address(
          'counter',
          digit
            .to(32)
            .and(2 ** digitBits - 1)
            .shl(2)
            .add(table),
        ),
      );
    const forEach = (name: string, body: (value: I64, address: I32) => void) =>
      code.for(name, source, code.let('end', source.add(bytes)), layout.size, (address) =>
        body(wordOf(kernel, word, new RecordRef(layout, address)), address),
      );

    code.for('cleared', counters, counters.add(digits * tableBytes), 4, (at) => code.store(memory.i32(at), i32(0)));
    forEach('counted', (value) => {
      for (let digit = 0; digit < digits; digit++) {
        const cell = counter(counters.add(digit * tableBytes), value.shrU(digit * digitBits));
        code.store(cell, cell.value.add(layout.size));
      }
    });
    code.for('digit', 0, digits, 1, (digit) => {
      const table = code.address('table', digit.mul(tableBytes).add(counters));
      const shift = code.let('shift', digit.mul(digitBits).to(64));
      countsToAddresses(kernel, table, tableBytes, target);
      forEach('moved', (value, address) => {
        const cell = counter(table, value.shrU(shift));
        const place = code.address('place', cell.value);
        new RecordRef(layout, place).copyFrom(code, address);
        code.store(cell, place.add(layout.size));
      });
      const sorted = code.let('sorted', target);
      target.set(source);
      source.set(sorted);
    });
  }
}

/** Turns the bytes of the records with each digit into the address where those records start. */
function countsToAddresses({ code }: Kernel, table: I32, tableBytes: number, first: I32): void {
  const next = code.variable('next', first);
  code.for('bucket', table, table.add(tableBytes), 4, (at) => {
    const bytes = code.let('bytes', memory.i32(at).value);
    code.store(memory.i32(at), next);
    next.set(next.add(bytes));
  });
}

function wordOf(kernel: Kernel, { fields: [first, ...rest] }: SortWord, record: RecordRef): I64 {
  const numberOf = (field: SortField) => fieldOf(kernel, field, record);
  return kernel.code.let(
    'word',
    rest.reduce((word, field) => word.shl(field.bits).or(numberOf(field)), numberOf(first)),
  );
}

function fieldOf(kernel: Kernel, { key, part }: SortField, record: RecordRef): I64 {
  const { native, isNull } = fieldsOf(kernel, record)(key.column);
  if (part === 'null') return (isNull ?? i32(0)).xor(Number(key.nullsFirst)).to(64);
  let number: I64;
  if (native instanceof F64) {
    // Flipping the sign of a positive double, and all bits of a negative one, makes them sort as integers.
    const bits = canonicalBits(kernel, native);
    number = bits.xor(bits.shr(63).or(INT64.min)).xor(key.descending ? -1 : 0);
  } else {
    const { min, max } = columnDomain(key.column).range;
    const value = asInt(convert(native, 'i64')).to(64);
    number = key.descending ? i64(max).sub(value) : value.sub(min);
  }
  return isNull ? select(isNull, i64(0), number) : number;
}
