import { call, literal } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { CONVERT, DIVIDE, DIVIDE_ROUND, MULTIPLY } from '../../expressions/primitives/exact.ts';
import { parseScalar } from '../../scalar.ts';
import { BIGINT, DOUBLE, INTERVAL, TIME, TIMESTAMP, TIMESTAMPTZ } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { times } from '../scalar/arithmetic.ts';
import { integerLiteral } from '../typing/constants.ts';
import { intervalSpan } from '../typing/time-casts.ts';

const THOUSAND = integerLiteral(1000);

const ofMicros = (scale: (micros: Expr) => Expr): Overload<unknown>[] =>
  [TIMESTAMP, TIMESTAMPTZ, TIME, INTERVAL].map((type) => ({
    params: [type],
    build: ([value]) => scale(type === INTERVAL ? intervalSpan(value) : call(CONVERT, BIGINT, value)),
  }));

const FROM_MILLIS: Overload<unknown> = {
  params: [BIGINT],
  build: ([millis]) => call(MULTIPLY, TIMESTAMP, millis, THOUSAND),
};

const UNITS =
  'microseconds milliseconds seconds minutes hours days weeks months quarters years decades centuries millennia';

export const EPOCHS: readonly ScalarEntry[] = [
  {
    names: ['epoch_ms'],
    description: 'The milliseconds since 1970; or for an integer, the TIMESTAMP that many milliseconds after 1970.',
    example: ['epoch_ms(86400500)', '1970-01-02 00:00:00.5'],
    overloads: [...ofMicros((micros) => call(DIVIDE, BIGINT, micros, THOUSAND)), FROM_MILLIS],
  },
  {
    names: ['epoch_us'],
    description: 'The microseconds since 1970.',
    example: ["epoch_us(TIMESTAMP '1970-01-01 00:00:01')", '1000000'],
    overloads: ofMicros((micros) => micros),
  },
  {
    names: ['epoch_ns'],
    description: 'The nanoseconds since 1970.',
    example: ["epoch_ns(TIMESTAMP '1970-01-01 00:00:01')", '1000000000'],
    overloads: ofMicros((micros) => call(MULTIPLY, BIGINT, micros, THOUSAND)),
  },
  {
    names: ['make_timestamp_ms'],
    description: 'The TIMESTAMP that many milliseconds after 1970.',
    example: ['make_timestamp_ms(1500)', '1970-01-01 00:00:01.5'],
    overloads: [FROM_MILLIS],
  },
  {
    names: ['make_timestamp_ns'],
    description: 'The TIMESTAMP that many nanoseconds after 1970, to the nearest microsecond.',
    example: ['make_timestamp_ns(1500000000)', '1970-01-01 00:00:01.5'],
    overloads: [{ params: [BIGINT], build: ([nanos]) => call(DIVIDE_ROUND, TIMESTAMP, nanos, THOUSAND) }],
  },
  ...UNITS.split(' ').map(
    (unit): ScalarEntry => ({
      names: [`to_${unit}`],
      description: `An interval of that many ${unit}.`,
      example: [`to_${unit}(3) = INTERVAL '3 ${unit}'`, 'true'],
      overloads: [
        { params: [DOUBLE], build: ([count]) => times(literal(INTERVAL, parseScalar(INTERVAL, `1 ${unit}`)), count) },
      ],
    }),
  ),
];
