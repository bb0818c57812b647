import {
  ADD_INTERVALS,
  DIVIDE_INTERVAL,
  MULTIPLY_INTERVAL,
  NEGATE_INTERVAL,
  TRUNCATE_INTERVAL,
} from '../../../ir/functions/times/arithmetic.ts';
import { MAKE_INTERVAL } from '../../../ir/functions/times/date-construction.ts';
import { JUSTIFY, JUSTIFY_DAYS, JUSTIFY_HOURS } from '../../../ir/functions/times/durations.ts';
import { TO_INTERVAL } from '../../../ir/functions/typing/time-casts.ts';
import { DAY, MINUTE, SECOND } from '../../../ir/types/time/clock.ts';
import { DAYS_PER_MONTH } from '../../../ir/types/time/interval.ts';
import { fieldsOf } from '../../values/interval.ts';
import { Wide } from '../../values/wide.ts';
import { F64 } from '../../wasm/float.ts';
import { type I64, i64 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';
import { narrowed, packed, unpacked, withSpan } from './parts.ts';

const add = implement(ADD_INTERVALS, (site, operands) => {
  const [a, b] = operands.map(fieldsOf);
  return withSpan(
    site,
    Wide.from(a.span).add(site.code, Wide.from(b.span)),
    a.months.add(b.months),
    a.days.add(b.days),
  );
});

const negate = implement(NEGATE_INTERVAL, (site, [interval]) => {
  const { span, months, days } = fieldsOf(interval);
  return withSpan(site, Wide.from(i64(0)).sub(Wide.from(span)), i64(0).sub(months), i64(0).sub(days));
});

/** Drops the fraction, and declines a number that is not below a limit. */
function wholeOf(site: Site, value: F64, limit: number): I64 {
  site.decline(value.apply('abs').lt(limit).not());
  return site.code.let('whole', value.truncated());
}

const fractionOf = (value: F64): F64 => value.sub(value.apply('trunc'));

/** Drops the noise of binary fractions, so that a third of three days is a whole day. */
const toMillionths = (value: F64): F64 => value.mul(1e6).apply('nearest').div(1e6);

const SECONDS_PER_DAY = DAY / SECOND;

/** Scales each part. Its fraction spills into the next smaller one. */
function scaled(site: Site, interval: Wide, scale: (part: F64) => F64): Wide {
  const { code } = site;
  const parts = unpacked(site, interval);
  const [months, days, micros] = [parts.months, parts.days, parts.micros].map((part) =>
    code.let('scaled', scale(F64.from(part))),
  );
  const spilled = code.let('spilled', toMillionths(fractionOf(months).mul(DAYS_PER_MONTH)));
  const seconds = code.let(
    'seconds',
    toMillionths(fractionOf(days).add(spilled).sub(spilled.apply('trunc')).mul(SECONDS_PER_DAY)),
  );
  const carried = code.let('carried', seconds.div(SECONDS_PER_DAY).apply('trunc'));
  const time = micros.add(seconds.sub(carried.mul(SECONDS_PER_DAY)).mul(SECOND)).apply('nearest');
  return packed(site, {
    months: wholeOf(site, months, 2 ** 32),
    days: wholeOf(site, days, 2 ** 32)
      .add(spilled.truncated())
      .add(carried.truncated()),
    micros: wholeOf(site, time, 2 ** 63),
  });
}

const make = implement(MAKE_INTERVAL, (site, [years, months, weeks, days, hours, minutes, seconds]) => {
  const { code } = site;
  const rest = wholeOf(site, seconds.mul(SECOND).apply('nearest'), 2 ** 63);
  const micros = Wide.product(code, code.let('minutes', hours.mul(60).add(minutes)), i64(MINUTE)).add(
    code,
    Wide.from(rest),
  );
  return packed(site, {
    months: years.mul(12).add(months),
    days: weeks.mul(7).add(days),
    micros: narrowed(site, micros),
  });
});

const truncate = implement(TRUNCATE_INTERVAL, (site, [interval, ...steps]) => {
  const parts = unpacked(site, interval);
  const [months, days, micros] = [parts.months, parts.days, parts.micros].map((part, at) =>
    select(steps[at].not(), i64(0), part.sub(part.rem(steps[at].max(1)))),
  );
  return packed(site, { months, days, micros });
});

const justify = implement(JUSTIFY, (site, [interval]) => {
  const { span } = fieldsOf(interval);
  const days = site.code.let('days', span.div(DAY));
  return withSpan(site, Wide.from(span), days.div(DAYS_PER_MONTH), days.rem(DAYS_PER_MONTH));
});

const justifyHours = implement(JUSTIFY_HOURS, (site, [interval]) => {
  const { span, months } = fieldsOf(interval);
  const rest = narrowed(site, Wide.from(span).sub(Wide.product(site.code, months, i64(DAYS_PER_MONTH * DAY))));
  return withSpan(site, Wide.from(span), months, rest.div(DAY));
});

const justifyDays = implement(JUSTIFY_DAYS, (site, [interval]) => {
  const { span, months, days } = fieldsOf(interval);
  const total = site.code.let('total', months.mul(DAYS_PER_MONTH).add(days));
  return withSpan(site, Wide.from(span), total.div(DAYS_PER_MONTH), total.rem(DAYS_PER_MONTH));
});

export const INTERVAL_FUNCTIONS = [
  add,
  negate,
  implement(MULTIPLY_INTERVAL, (site, [interval, by]) => scaled(site, interval, (part) => part.mul(by))),
  implement(DIVIDE_INTERVAL, (site, [interval, by]) => scaled(site, interval, (part) => part.div(by))),
  implement(TO_INTERVAL, (_, [micros]) => new Wide(i64(0), micros)),
  make,
  truncate,
  justify,
  justifyHours,
  justifyDays,
];
