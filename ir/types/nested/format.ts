import type { Scalar } from '../../scalar.ts';
import type { Describe } from '../description.ts';
import type { NestedType, SqlType } from '../sql-type.ts';
import { quoted, quotedIfNeeded } from './quoting.ts';
import { elementTypeOf, isNested, isRow } from './shape.ts';
import { packingOf } from './values.ts';

function elementWriter(type: SqlType, describe: Describe): (element: Scalar) => string {
  const { format, notation } = describe(type).text;
  return (element) => {
    if (element === null) return 'NULL';
    const text = format(element);
    return isNested(type) || notation === 'json' ? text : quotedIfNeeded(text);
  };
}

/** Writes `[1, 2]`, `{'a': 1}`, `(1, x)` or `{a=1}`, as DuckDB does. */
export function nestedWriter(type: NestedType, describe: Describe): (packed: string) => string {
  const { unpack } = packingOf(type, describe);
  if (type.kind === 'list') {
    const write = elementWriter(type.element, describe);
    return (packed) => `[${unpack(packed).map(write).join(', ')}]`;
  }
  if (type.kind === 'map') {
    const [writeKey, writeValue] = [type.key, type.value].map((part) => elementWriter(part, describe));
    const entries = packingOf(elementTypeOf(type), describe);
    const write = (entry: Scalar) => {
      const [key, value] = entries.unpack(String(entry));
      return `${writeKey(key)}=${writeValue(value)}`;
    };
    return (packed) => `{${unpack(packed).map(write).join(', ')}}`;
  }
  const writers = type.fields.map((field) => elementWriter(field.type, describe));
  const labels = type.fields.map(({ name }) => (isRow(type) ? '' : `${quoted(name)}: `));
  const [open, close] = isRow(type) ? ['(', writers.length === 1 ? ',)' : ')'] : '{}';
  const write = (field: Scalar, i: number) => labels[i] + writers[i](field);
  return (packed) => open + unpack(packed).map(write).join(', ') + close;
}
