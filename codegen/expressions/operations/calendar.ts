import type { Call, Operation } from '../../../ir/expressions/expression.ts';
import { DAYS_IN_MONTHS } from '../../../ir/functions/times/arithmetic.ts';
import { MAKE_DATE } from '../../../ir/functions/times/date-construction.ts';
import { LAST_DAY, MONTHS_OF, START_OF_PERIOD } from '../../../ir/functions/times/date-truncation.ts';
import { CALENDAR_PARTS } from '../../../ir/functions/times/parts.ts';
import { civilDate, dayOfYear, startOfMonth, thursdayOf } from '../../values/calendar.ts';
import { asI32 } from '../../values/native.ts';
import type { Code } from '../../wasm/code.ts';
import { allOf, type I32 } from '../../wasm/int.ts';
import { inlineOrPlain } from '../host-call.ts';
import { type CallEmitter, type NativeEmitter, skippingNulls } from '../strict.ts';

// The calendar, for days that span too many years to tabulate, or whose range is not known.

type OfDays = (code: Code, days: I32, ...others: I32[]) => I32;

const yearOf: OfDays = (code, days) => code.let('year', civilDate(code, days).year);
const weekOf = (day: I32): I32 => day.add(6).divU(7);

const monthsOf: OfDays = (code, days) => {
  const { year, month } = civilDate(code, days);
  return code.let('months', year.mul(12).add(month).sub(1));
};

const PARTS: Readonly<Record<string, OfDays | undefined>> = {
  year: yearOf,
  decade: (code, days) => yearOf(code, days).divU(10),
  century: (code, days) => yearOf(code, days).add(99).divU(100),
  millennium: (code, days) => yearOf(code, days).add(999).divU(1000),
  era: (_, days) => days.of(1),
  quarter: (code, days) => civilDate(code, days).month.add(2).divU(3),
  month: (code, days) => civilDate(code, days).month,
  day: (code, days) => civilDate(code, days).day,
  doy: (code, days) => dayOfYear(code, days, yearOf(code, days)),
  isoyear: (code, days) => thursdayOf(code, days).year,
  week: (code, days) => weekOf(thursdayOf(code, days).dayOfYear),
  yearweek(code, days) {
    const thursday = thursdayOf(code, days);
    return thursday.year.mul(100).add(weekOf(thursday.dayOfYear));
  },
};

const daysInMonths: OfDays = (code, days, count) => {
  const months = code.let('months', monthsOf(code, days).add(count));
  const sameDay = code.let('sameDay', startOfMonth(code, months).add(civilDate(code, days).day));
  return sameDay.min(code.let('next', startOfMonth(code, months.add(1)))).sub(days.add(1));
};

const OF_DAYS = new Map<Operation, OfDays | undefined>([
  ...[...CALENDAR_PARTS].map(([name, part]) => [part, PARTS[name]] as const),
  [MONTHS_OF, monthsOf],
  [START_OF_PERIOD, (code, days, months) => startOfMonth(code, monthsOf(code, days).divU(months).mul(months))],
  [LAST_DAY, (code, days) => startOfMonth(code, monthsOf(code, days).add(1)).sub(1)],
  [DAYS_IN_MONTHS, daysInMonths],
]);

const makeDate: NativeEmitter = (kernel, args, call) => {
  const { code } = kernel;
  const [year, month, day] = args.map(asI32);
  const months = code.let('months', year.mul(12).add(month));
  const days = code.let('days', startOfMonth(code, months.sub(1)).add(day).sub(1));
  const inRange = [
    year.sub(1).ltU(9999),
    month.sub(1).ltU(12),
    day.sub(1).ltU(31),
    days.lt(startOfMonth(code, months)),
  ];
  return inlineOrPlain(kernel, call, args, allOf(inRange), () => days);
};

export function calendarEmitter({ operation }: Call): CallEmitter | undefined {
  const ofDays = OF_DAYS.get(operation);
  if (!ofDays) return operation === MAKE_DATE ? skippingNulls(makeDate) : undefined;
  return skippingNulls(({ code }, [days, ...others]) => ofDays(code, asI32(days), ...others.map(asI32)));
}
