import { expected } from '../../../ir/errors.ts';
import { literal } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import type { ScalarContext } from '../../../ir/functions/definition.ts';
import { FUNCTIONS } from '../../../ir/functions/registry.ts';
import { cast } from '../../../ir/functions/typing/casts.ts';
import { textLiteral } from '../../../ir/functions/typing/constants.ts';
import { applyEntry } from '../../../ir/functions/typing/overloads.ts';
import { BIGINT, descriptionOf, INTEGER, TIMESTAMP } from '../../../ir/types.ts';
import { parameterLiteral } from '../../sql/expressions/parameters.ts';
import { OutsideSubset } from '../syntax.ts';
import { asDouble } from './coercions.ts';
import { typeOf } from './values.ts';

// The methods of `Date`, as the SQL functions that give the same. A DATE or TIMESTAMP is a `Date` in UTC.

function readsClock(): never {
  throw new OutsideSubset(
    'the clock is not in the subset; pass the time after the function, as in `{ now: new Date() }`',
  );
}

function sql(name: string, ...args: Expr[]): Expr {
  const entry = FUNCTIONS.get(name);
  const context: ScalarContext = {
    name,
    now: readsClock,
    statementStart: readsClock,
    builtIn: (other) => FUNCTIONS.get(other),
    repeatable: (value) => value,
    apply: (other, operands) => sql(other, ...operands),
  };
  return applyEntry(expected(entry?.kind === 'scalar' ? entry : undefined, name), args, context);
}

const integer = (value: number): Expr => literal(INTEGER, value);

const UTC = textLiteral('UTC');

const inUtc = (date: Expr): Expr => (date.type.kind === 'timestamptz' ? sql('timezone', UTC, date) : date);

/** JavaScript's local time is the host's, whatever the session's `TimeZone` is. */
function inLocalTime(date: Expr): Expr {
  const { timeZone = 'UTC' } = new Intl.DateTimeFormat().resolvedOptions();
  if (timeZone === 'UTC' || timeZone === 'Etc/Unknown') return inUtc(date);
  const instant = date.type.kind === 'timestamptz' ? date : sql('timezone', UTC, cast(date, TIMESTAMP));
  return sql('timezone', textLiteral(timeZone), instant);
}

const millisecondsOf = (time: Expr): Expr => sql('epoch_ms', cast(time, TIMESTAMP));

const PARTS = new Map<string, (time: Expr) => Expr>([
  ['FullYear', (time) => sql('year', time)],
  ['Month', (time) => sql('-', sql('month', time), integer(1))],
  ['Date', (time) => sql('day', time)],
  ['Day', (time) => sql('dayofweek', time)],
  ['Hours', (time) => sql('hour', cast(time, TIMESTAMP))],
  ['Minutes', (time) => sql('minute', cast(time, TIMESTAMP))],
  ['Seconds', (time) => sql('second', cast(time, TIMESTAMP))],
  ['Milliseconds', (time) => sql('%', sql('millisecond', cast(time, TIMESTAMP)), integer(1000))],
]);

export const isDate = ({ type }: Expr): boolean => descriptionOf(type).javascript.type === 'Date';

/** `date.name()`. */
export function callDateMethod(date: Expr, name: string): Expr {
  const [, utc, part] = /^get(UTC)?(\w+)$/.exec(name) ?? [];
  const read = PARTS.get(part);
  if (read) return asDouble(read(utc ? inUtc(date) : inLocalTime(date)));
  switch (name) {
    case 'getTime':
    case 'valueOf':
      return asDouble(millisecondsOf(inUtc(date)));
    case 'getTimezoneOffset':
      return asDouble(
        sql('/', sql('-', millisecondsOf(inUtc(date)), millisecondsOf(inLocalTime(date))), integer(60_000)),
      );
    case 'toISOString':
    case 'toJSON':
      return sql('strftime', cast(inUtc(date), TIMESTAMP), textLiteral('%Y-%m-%dT%H:%M:%S.%gZ'));
    default:
      throw new OutsideSubset(`the method "${name}" of a date is not in the subset`);
  }
}

/** `new Date(…)`, of constants, of another date, or of milliseconds. */
export function newDate(args: readonly Expr[]): Expr {
  const [first] = args;
  if (!first) return readsClock();
  const constants = args.flatMap((arg) =>
    arg.kind === 'literal' && /string|number/.test(typeOf(arg)) ? [arg.value] : [],
  );
  if (constants.length === args.length) return parameterLiteral(Reflect.construct(Date, constants), 1);
  if (args.length === 1 && isDate(first)) return first;
  if (args.length > 1 || typeOf(first) !== 'number')
    throw new OutsideSubset('new Date takes constants, a date or a number of milliseconds');
  return sql('timezone', UTC, sql('epoch_ms', cast(sql('trunc', asDouble(first)), BIGINT)));
}
