import { SinterError } from '../../errors.ts';
import { call, literal } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { CONVERT } from '../../expressions/primitives/exact.ts';
import { INTEGER, listOf, typeName } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { listValue } from '../nested/build.ts';
import { convert } from '../typing/casts.ts';
import { nullOf } from '../typing/constants.ts';

const SAMPLE = "'b'::ENUM('c', 'b', 'a')";

/** `build` is given the argument, and all the values of its type. */
const ofEnum = (
  name: string,
  description: string,
  result: string,
  build: (value: Expr, all: Expr[]) => Expr,
): ScalarEntry => ({
  names: [name],
  description,
  example: [`${name}(${SAMPLE})`, result],
  overloads: [
    {
      params: ['any'],
      build([value]) {
        const { type } = value;
        if (type.kind !== 'enum')
          throw new SinterError('TYPE_MISMATCH', `${name} takes an enum, not ${typeName(type)}`);
        return build(
          value,
          type.labels.map((_, position) => literal(type, position)),
        );
      },
    },
  ],
});

export const ENUMS: readonly ScalarEntry[] = [
  ofEnum('enum_first', "The first value of the argument's type.", 'c', ({ type }, all) => all[0] ?? nullOf(type)),
  ofEnum('enum_last', "The last value of the argument's type.", 'a', ({ type }, all) => all.at(-1) ?? nullOf(type)),
  ofEnum('enum_range', "The list of the values of the argument's type.", '[c, b, a]', ({ type }, all) =>
    convert(listValue(all), listOf(type)),
  ),
  ofEnum('enum_code', "The position of a value among its type's, from 0.", '1', (value) =>
    call(CONVERT, INTEGER, value),
  ),
];
