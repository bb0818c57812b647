import type { Datum, Scalar } from '../../scalar.ts';
import type { ComparisonKey, Describe, TypeDefinition, Value } from '../description.ts';
import { nestedWriter } from '../nested/format.ts';
import { nestedReader } from '../nested/parse.ts';
import { elementTypeOf, isRow, mapParts, partsOf, typeAt } from '../nested/shape.ts';
import { packingOf } from '../nested/values.ts';
import { HELD_PACKED } from '../physical.ts';
import type { NestedKind, NestedType, SqlType } from '../sql-type.ts';

type Conversion = 'argument' | 'usual' | 'exact';

/** A list or a ROW becomes an array, any other struct an object, and a map a `Map`. */
function converter(type: NestedType, conversion: Conversion, describe: Describe): (packed: Datum) => Value {
  const { unpack } = packingOf(type, describe);
  const parts = partsOf(type).map((part) => {
    const convert = describe(part).javascript[conversion];
    return (element: Scalar): Value => (element === null || !convert ? element : convert(element));
  });
  if (type.kind === 'list') return (packed) => unpack(String(packed)).map(parts[0]);
  if (type.kind === 'map') {
    const entries = packingOf(elementTypeOf(type), describe);
    const pairOf = (entry: Scalar): [Value, Value] => {
      const [key, value] = entries.unpack(String(entry));
      return [parts[0](key), parts[1](value)];
    };
    return (packed) => new Map(unpack(String(packed)).map(pairOf));
  }
  if (isRow(type)) return (packed) => unpack(String(packed)).map((field, i) => parts[i](field));
  return (packed) =>
    Object.fromEntries(unpack(String(packed)).map((field, i) => [type.fields[i].name, parts[i](field)]));
}

/** If the elements have keys, as intervals do, the value has one that is made of theirs. */
function comparisonKeyOf(type: NestedType, describe: Describe): ComparisonKey | undefined {
  const keyType = mapParts(type, (part: SqlType) => describe(part).comparisonKey?.type ?? part) as NestedType;
  if (keyType === type) return undefined;
  const [from, to] = [packingOf(type, describe), packingOf(keyType, describe)];
  const keyOf = (element: Scalar, i: number) =>
    element === null ? null : (describe(typeAt(type, i)).comparisonKey?.of(element) ?? element);
  const of = (packed: Scalar) => to.pack(from.unpack(String(packed)).map(keyOf));
  return { type: keyType, of, operation: { name: 'element_keys', total: true, evaluate: ([packed]) => of(packed) } };
}

const nestedType = (standardName: string, javascriptType: 'Array' | 'Object' | 'Map'): TypeDefinition<NestedKind> => ({
  aliases: [],
  standardName,
  declare: () => undefined,
  describe(type, describe) {
    const write = nestedWriter(type, describe);
    return {
      category: 'other',
      physical: HELD_PACKED,
      comparisonKey: comparisonKeyOf(type, describe),
      coercions: {},
      text: { notation: 'free', parse: nestedReader(type, describe), format: (packed) => write(String(packed)) },
      javascript: {
        type: javascriptType,
        argument: converter(type, 'argument', describe),
        usual: converter(type, 'usual', describe),
        exact: converter(type, 'exact', describe),
      },
      // The writers take a value apart, and ask the types of its leaves.
      arrow: { type: 'nested' },
      parquet: { element: { type: 'BYTE_ARRAY' } },
    };
  },
});

/** All three are held as text, in the packed form of `../nested/packed.ts`. */
export const LIST_TYPE = nestedType('ARRAY', 'Array');
export const STRUCT_TYPE = nestedType('struct', 'Object');
export const MAP_TYPE = nestedType('map', 'Map');
