import { checkTextLength } from '../../../../ir/long-text.ts';
import type { Scalar } from '../../../../ir/scalar.ts';
import { packElement } from '../../../../ir/types/nested/packed.ts';
import { boundsOf, descriptionOf, familyOf, partsOf, type SqlType } from '../../../../ir/types.ts';
import { viewOf } from '../../../bytes.ts';
import { checkedVector } from '../../interchange/decoding.ts';
import { jsonArray, jsonObject, jsonWriterOf } from '../../json/text.ts';
import { type ArrowArray, offsetAt } from '../array.ts';
import type { IntType, NestedType } from '../metadata/schema.ts';
import { integerAt, sqlTypeOf } from '../types.ts';
import { codedReader, entryReader, flatReader, type RowReader, unlessNull } from './cells.ts';

/** A value's JSON, or null if it is NULL. */
type JsonReader = RowReader<string | null>;

/** The rows of its child that each row of a list holds. */
function spansOf(array: ArrowArray, type: NestedType): RowReader<[start: number, end: number]> {
  const [offsets, sizes] = [viewOf(array.offsets), viewOf(array.sizes)];
  if (type.kind === 'fixedList') return (row) => [row * type.size, (row + 1) * type.size];
  const width = 'offsetWidth' in type ? type.offsetWidth : 4;
  return (row) => {
    const start = offsetAt(offsets, row, width);
    const end = type.kind === 'listView' ? start + offsetAt(sizes, row, width) : offsetAt(offsets, row + 1, width);
    if (end < start) throw new Error('a list ends before it starts');
    return [start, end];
  };
}

function* between<T>([start, end]: readonly [number, number], read: RowReader<T>): Generator<T> {
  for (let row = start; row < end; row++) yield read(row);
}

/** The run that holds a row is the first that ends after it. */
function runsOf(ends: ArrowArray): RowReader<number> {
  const [view, type] = [viewOf(ends.values), ends.field.type as IntType];
  const endOf = (run: number) => integerAt(view, run * type.width, type);
  for (let run = 0; run < ends.length; run++)
    if (endOf(run) <= (run > 0 ? endOf(run - 1) : 0)) throw new Error('the ends of runs do not ascend');
  return (row) => {
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (endOf(middle) > row) high = middle;
      else low = middle + 1;
    }
    if (low === ends.length) throw new Error('a row lies after the last run');
    return low;
  };
}

function nestedReader(array: ArrowArray, type: NestedType, onRounding: () => void): JsonReader {
  const { children } = array;
  const readerOf = (child: ArrowArray) => jsonReader(child, onRounding);
  const spanAt = spansOf(array, type);
  if (type.kind === 'map') {
    const [keyAt, valueAt] = children[0].children.map(readerOf);
    return (row) => jsonObject(between(spanAt(row), (entry) => [keyAt(entry), valueAt(entry)]));
  }
  const readers = children.map(readerOf);
  switch (type.kind) {
    case 'list':
    case 'listView':
    case 'fixedList':
      return (row) => jsonArray(between(spanAt(row), readers[0]));
    case 'struct': {
      const names = type.children.map(({ name }) => JSON.stringify(name));
      return (row) => jsonObject(readers.map((read, i) => [names[i], read(row)]));
    }
    case 'runs': {
      const runAt = runsOf(children[0]);
      return (row) => readers[1](runAt(row));
    }
    case 'union': {
      const [ids, offsets] = [viewOf(array.values), viewOf(array.offsets)];
      return (row) => {
        const read = readers[type.typeIds.indexOf(ids.getInt8(row))];
        if (!read) throw new Error('a union has a value of no type');
        return read(type.isDense ? offsetAt(offsets, row, 4) : row);
      };
    }
  }
}

/** The values of any array as JSON. A number or a time within one has the text that it has as a column. */
export function jsonReader(array: ArrowArray, onRounding: () => void): JsonReader {
  const { field, dictionary } = array;
  const { type } = field;
  if ('children' in type) return unlessNull(array, nestedReader(array, type, onRounding));
  if (type.kind === 'dictionary')
    return codedReader(
      array,
      type,
      entryReader(dictionary, (part) => jsonReader(part, onRounding)),
    );
  const [read, jsonOf] = [flatReader(array, type, onRounding), jsonWriterOf(sqlTypeOf(field))];
  return (row) => jsonOf(read(row));
}

/** The values of an array of lists or structs in their packed form. `isSplittable` holds of its field and the type. */
export function packedReader(array: ArrowArray, type: SqlType, onRounding: () => void): RowReader<Scalar> {
  const [held, read] = [array.field.type, (part: ArrowArray) => packedReader(part, type, onRounding)];
  if (held.kind === 'dictionary') return codedReader(array, held, entryReader(array.dictionary, read));
  if (!('children' in held)) return flatReader(array, held, onRounding);
  const writers = partsOf(type).map((part, at): RowReader<string> => {
    const [valueAt, { physical }] = [packedReader(array.children[at], part, onRounding), descriptionOf(part)];
    return (row) => packElement(physical, checkedScalar(part, valueAt(row)));
  });
  if (held.kind === 'struct') return unlessNull(array, (row) => writers.map((write) => write(row)).join(''));
  const spanAt = spansOf(array, held);
  return unlessNull(array, (row) => {
    let packed = '';
    for (let [at, end] = spanAt(row); at < end; at++) {
      packed += writers[0](at);
      checkTextLength(packed.length);
    }
    return packed;
  });
}

/** A value that is out of range for its type is refused, as in a column. */
function checkedScalar(type: SqlType, value: Scalar): Scalar {
  if (value === null || typeof value === 'string' || familyOf(type) !== 'exact') return value;
  const { min, max } = boundsOf(type);
  if (value < min || value > max) checkedVector(type, 1, () => value);
  return value;
}
