import { columnDomain } from '../../../ir/expressions/domain.ts';
import { INT64 } from '../../../ir/range.ts';
import type { SortField, SortWord } from '../../abi/sort-words.ts';
import type { Kernel } from '../../kernel.ts';
import { canonicalBits } from '../../values/hash.ts';
import { asInt, convert } from '../../values/native.ts';
import type { RecordRef } from '../../values/record.ts';
import { F64 } from '../../wasm/float.ts';
import { type I64, i32, i64 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import { fieldsOf } from '../keys.ts';

/** Some of a record's keys as one unsigned number that sorts as they do: a normalised key. */
export function sortWordOf(kernel: Kernel, [first, ...rest]: SortWord, record: RecordRef): I64 {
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
