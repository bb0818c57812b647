import { MAX_MONTHS, SHIFT } from '../../../ir/functions/times/arithmetic.ts';
import { WHOLE_MONTHS } from '../../../ir/functions/times/buckets.ts';
import { MAKE_TIME } from '../../../ir/functions/times/date-construction.ts';
import { MONTH_BUCKET } from '../../../ir/functions/times/date-truncation.ts';
import { AGE } from '../../../ir/functions/times/durations.ts';
import { DAY, MINUTE, SECOND } from '../../../ir/types/time/clock.ts';
import { DAYS_PER_MONTH } from '../../../ir/types/time/interval.ts';
import { splitInstant } from '../../kernels/writing/datetimes.ts';
import { civilDate, startOfMonth } from '../../values/calendar.ts';
import { fieldsOf } from '../../values/interval.ts';
import type { Code } from '../../wasm/code.ts';
import { f64 } from '../../wasm/float.ts';
import { allOf, type I32, type I64, i32 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import { implement } from '../definition.ts';
import { checkedInstant, packed } from './parts.ts';

/** A day's month, counted from January of year 0, and its number in that. */
function monthAndDay(code: Code, days: I32): { months: I32; day: I32 } {
  const { year, month, day } = civilDate(code, days);
  return { months: code.let('months', year.mul(12).add(month).sub(1)), day: code.let('day', day) };
}

function fieldsOfInstant(code: Code, instant: I64): { months: I32; day: I32; time: I64 } {
  const { days, time } = splitInstant(code, instant);
  return { ...monthAndDay(code, days), time };
}

const lengthOfMonth = (code: Code, months: I32): I32 =>
  startOfMonth(code, months.add(1)).sub(startOfMonth(code, months));

/** The same day of another month, or the last day of that month if it is too short. */
function inMonth(code: Code, months: I32, day: I32, time: I64): I64 {
  const sameDay = code.let('sameDay', startOfMonth(code, months).add(day));
  return sameDay
    .min(code.let('next', startOfMonth(code, months.add(1))))
    .sub(1)
    .to(64)
    .mul(DAY)
    .add(time);
}

const shift = implement(SHIFT, (site, [instant, interval]) => {
  const { code } = site;
  const { span, months } = fieldsOf(interval);
  site.decline(
    months
      .abs()
      .gt(MAX_MONTHS)
      .or(span.abs().gtU(2n ** 62n)),
  );
  const moved = code.variable('moved', instant);
  code.when(months.ne(0), () => {
    const from = fieldsOfInstant(code, instant);
    moved.set(inMonth(code, code.let('to', from.months.add(months.to(32))), from.day, from.time));
  });
  return checkedInstant(site, moved.add(span).sub(months.mul(DAYS_PER_MONTH * DAY)));
});

/** Two instants in order, and -1 if they were given the other way round, or else 1. */
function ordered(code: Code, first: I64, second: I64) {
  const [start, end] = [first.min(second), first.max(second)].map((each) => code.let('instant', each));
  const sign = code.let('sign', select(first.gt(second), i32(-1), i32(1)));
  return { start: fieldsOfInstant(code, start), end: { ...fieldsOfInstant(code, end), instant: end }, sign };
}

/** Subtracts field by field. Missing days are borrowed from the earlier timestamp's month. */
const age = implement(AGE, (site, [later, earlier]) => {
  const { code } = site;
  const { start, end, sign } = ordered(code, earlier, later);
  const time = code.let('time', end.time.sub(start.time));
  const days = code.let('days', end.day.sub(start.day).sub(time.lt(0)));
  return packed(site, {
    months: end.months.sub(start.months).sub(days.lt(0)).mul(sign).to(64),
    days: days
      .add(lengthOfMonth(code, start.months).mul(days.lt(0)))
      .mul(sign)
      .to(64),
    micros: select(time.lt(0), time.add(DAY), time).mul(sign.to(64)),
  });
});

const wholeMonths = implement(WHOLE_MONTHS, ({ code }, [first, second]) => {
  const { start, end, sign } = ordered(code, first, second);
  return end.months
    .sub(start.months)
    .sub(inMonth(code, end.months, start.day, start.time).gt(end.instant))
    .mul(sign);
});

const monthBucket = implement(MONTH_BUCKET, (site, [day, width, origin]) => {
  const { code } = site;
  site.decline(width.lt(1));
  const { months } = monthAndDay(code, day);
  const rest = code.let('rest', months.sub(monthAndDay(code, origin).months).rem(width));
  const first = code.let('first', months.sub(rest.add(width.mul(rest.lt(0)))));
  site.decline(first.lt(12));
  return startOfMonth(code, first);
});

const makeTime = implement(MAKE_TIME, (site, [hour, minute, second]) => {
  const micros = second.mul(SECOND).apply('nearest').truncated();
  const time = site.code.let('time', hour.mul(60).add(minute).to(64).mul(MINUTE).add(micros));
  site.decline(allOf([hour.leU(24), minute.ltU(60), f64(0).le(second), second.le(60), time.le(DAY)]).not());
  return time;
});

export const CALENDAR_FUNCTIONS = [shift, age, wholeMonths, monthBucket, makeTime];
