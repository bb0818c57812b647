import { expected, invalidArgument } from '../../errors.ts';
import type { Expr } from '../../expressions/expression.ts';
import { DIVIDE } from '../../expressions/primitives/exact.ts';
import { unpack } from '../../nested.ts';
import {
  BIGINT,
  DATE,
  DOUBLE,
  decimal,
  INTEGER,
  INTERVAL,
  listOf,
  type SqlType,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  typeName,
  VARCHAR,
} from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { structValue, unlessNull } from '../nested/build.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, textLiteral } from '../typing/constants.ts';
import { byPowerOfTen } from '../typing/number-casts.ts';
import { scaleOf } from '../typing/type-classes.ts';
import { PART_NAMES, partOf, partsOfType, WHOLE } from './parts.ts';
import { forUnit } from './units.ts';

/** A part that varies by row has six decimals, whichever it is. */
function extract(argument: Expr, value: Expr): Expr {
  const names = partsOfType(value.type);
  return forUnit([argument, value], names, `${typeName(value.type)} has no part`, (name, isConstant) => {
    const part = expected(partOf(name, value), name);
    return isConstant ? part : convert(part, decimal(26, 6));
  });
}

const severalParts = (type: SqlType): Overload<ScalarContext> => ({
  params: ['list', type],
  build([list, operand], { repeatable }) {
    const packed = constantOf(convert(list, listOf(VARCHAR)))?.value;
    if (!packed) throw invalidArgument('a list of parts must be a constant with at least one');
    const [names, value] = [unpack(listOf(VARCHAR), String(packed)).map(String), repeatable(operand)];
    const parts = names.map((name) => {
      const result = /^(?:epoch|julian)$/i.test(name) ? DOUBLE : BIGINT;
      return convert(whole(extract(textLiteral(name), value), result), result);
    });
    return unlessNull(value, structValue(parts, names));
  },
});

const SOURCES = [TIMESTAMP, TIMESTAMPTZ, TIME, INTERVAL];

/** The types that have a part. For its hour, a date widens to a timestamp. */
const sourcesOf = (unit: string) => [...SOURCES, DATE].filter((type) => partsOfType(type).includes(unit));

/** Seconds are cut, not rounded, to an integer. */
const whole = (part: Expr, type: SqlType): Expr =>
  type.kind === 'double' || scaleOf(part.type) === 0 ? part : byPowerOfTen(DIVIDE, WHOLE, part, scaleOf(part.type));

const shorthand = (names: string[], unit: string, result: string, type = INTEGER): ScalarEntry => ({
  names,
  description: `The part \`${unit}\`, as ${type === INTEGER ? 'a whole INTEGER' : 'a DOUBLE'}.`,
  example: [`${names[0]}(TIMESTAMP '2024-05-17 09:30')`, result],
  overloads: sourcesOf(unit).map(
    (source): Overload<unknown> => ({
      params: [source],
      build: ([value]) => convert(whole(extract(textLiteral(unit), value), type), type),
    }),
  ),
});

export const DATE_PART_ENTRIES: readonly ScalarEntry[] = [
  {
    names: ['extract'],
    description: `A part of a date, time or interval, as a DECIMAL: ${PART_NAMES.join(', ')}.`,
    example: ["extract(dow FROM DATE '2024-05-17')", '5'],
    overloads: [...SOURCES, DATE].map((type) => ({
      params: [VARCHAR, type],
      build: ([unit, value], { repeatable }) => extract(repeatable(unit), repeatable(value)),
    })),
  },
  {
    names: ['date_part'],
    description:
      'As `extract`, but gives a DOUBLE. A list of parts gives a struct of them, which are whole numbers but for epoch and julian.',
    example: ["date_part('hour', TIME '09:30')", '9'],
    overloads: [
      ...SOURCES.map(
        (type): Overload<ScalarContext> => ({
          params: [VARCHAR, type],
          build: ([unit, value], { repeatable }) => convert(extract(repeatable(unit), repeatable(value)), DOUBLE),
        }),
      ),
      ...SOURCES.map(severalParts),
    ],
  },
  shorthand(['year'], 'year', '2024'),
  shorthand(['quarter'], 'quarter', '2'),
  shorthand(['month'], 'month', '5'),
  shorthand(['week', 'weekofyear'], 'week', '20'),
  shorthand(['day', 'dayofmonth'], 'day', '17'),
  shorthand(['dayofweek'], 'dow', '5'),
  shorthand(['dayofyear'], 'doy', '138'),
  shorthand(['hour'], 'hour', '9'),
  shorthand(['minute'], 'minute', '30'),
  shorthand(['epoch'], 'epoch', '1715938200', DOUBLE),
  ...[
    ...Object.entries({ millennium: '3', century: '21', decade: '202', era: '1', isoyear: '2024', yearweek: '202420' }),
    ...Object.entries({ isodow: '5', second: '0', millisecond: '0', microsecond: '0' }),
    ...Object.entries({ timezone_hour: '0', timezone_minute: '0' }),
  ].map(([unit, result]) => ({ ...shorthand([unit], unit, result), replaceable: true })),
  { ...shorthand(['julian'], 'julian', '2460448.3958333335', DOUBLE), replaceable: true },
];
