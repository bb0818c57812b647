import { SinterError } from '../../errors.ts';
import { call, literal } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { simplifyNode } from '../../expressions/simplify.ts';
import { splitElements } from '../../types/nested/packed.ts';
import { checkedEntries } from '../../types/nested/values.ts';
import { mapOf } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { operation } from '../operation.ts';
import { UNTYPED } from '../typing/type-classes.ts';
import { elementType, listValue, structValue } from './build.ts';

const ZIP_ENTRIES: Operation = operation('map', (packedKeys: string, packedValues: string) => {
  const [keys, values] = [splitElements(packedKeys), splitElements(packedValues)];
  if (keys.length !== values.length)
    throw new SinterError(
      'INVALID_VALUE',
      `a map needs as many values as keys, not ${values.length} for ${keys.length}`,
    );
  return checkedEntries(keys.map((key, i) => `\x03${key}${values[i]}\0`).join(''));
});

/** The map of a list of keys and a list of values. */
export const mapValue = (keys: Expr, values: Expr): Expr =>
  simplifyNode(call(ZIP_ENTRIES, mapOf(elementType(keys), elementType(values)), keys, values));

export const CONSTRUCTORS: readonly ScalarEntry[] = [
  {
    names: ['list_value', 'list_pack', 'array_value'],
    description: 'A list of the values, in their common type. `[1, 2]` and `ARRAY[1, 2]` mean the same.',
    example: ['list_value(1, 2.5, NULL)', '[1.0, 2.5, NULL]'],
    replaceable: true,
    overloads: [{ params: ['unresolved'], required: 0, variadic: true, build: listValue }],
  },
  {
    names: ['struct_pack'],
    description: "A struct of named values. A column brings its own name. `{'a': 1}` means `struct_pack(a => 1)`.",
    example: ["struct_pack(a => 1, b => 'x')", "{'a': 1, 'b': x}"],
    replaceable: true,
    fieldsFrom: 0,
    overloads: [{ params: ['struct'], build: ([struct]) => struct }],
  },
  {
    names: ['row'],
    description: "A struct whose fields have no names. `(1, 'x')` means the same.",
    example: ["row(1, 'x')", '(1, x)'],
    replaceable: true,
    overloads: [{ params: ['unresolved'], variadic: true, build: (values) => structValue(values) }],
  },
  {
    names: ['map'],
    description: 'A map from a list of keys, which must differ and not be NULL, and a list of as many values.',
    example: ["map(ARRAY['a', 'b'], ARRAY[1, 2])", '{a=1, b=2}'],
    replaceable: true,
    overloads: [
      { params: ['list', 'list'], build: ([keys, values]) => mapValue(keys, values) },
      { params: [], build: () => literal(mapOf(UNTYPED, UNTYPED), '') },
    ],
  },
];
