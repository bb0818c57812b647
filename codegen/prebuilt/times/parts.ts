import { DAYS_PER_MONTH } from '../../../ir/types/time/interval.ts';
import { boundsOf, MICROS_PER_DAY, TIMESTAMP } from '../../../ir/types.ts';
import { fieldsOf } from '../../values/interval.ts';
import { Wide } from '../../values/wide.ts';
import { type I32, type I64, i64 } from '../../wasm/int.ts';
import type { Site } from '../site.ts';

// Intervals, to and from their three parts. Each function declines what is out of range.

export interface Parts {
  readonly months: I64;
  readonly days: I64;
  readonly micros: I64;
}

export const calendarSpan = ({ code }: Site, months: I64, days: I64): Wide =>
  Wide.product(code, code.let('wholeDays', months.mul(DAYS_PER_MONTH).add(days)), i64(MICROS_PER_DAY));

export function narrowed(site: Site, value: Wide): I64 {
  site.decline(value.fits64().not());
  return site.code.let('narrow', value.low);
}

export function unpacked(site: Site, interval: Wide): Parts {
  const fields = fieldsOf(interval);
  const [months, days] = [site.code.let('months', fields.months), site.code.let('days', fields.days)];
  return { months, days, micros: narrowed(site, Wide.from(fields.span).sub(calendarSpan(site, months, days))) };
}

/** Whether no interval has these fields. */
export const exceedsInterval = (span: Wide, months: I64, days: I64): I32 =>
  [span.fits64().not(), months.add(2 ** 31 - 1).geU(2 ** 32 - 1), days.add(2 ** 31).geU(2 ** 32)].reduce((a, b) =>
    a.or(b),
  );

/** The interval of a length, of which so many months and days are a part. */
export function withSpan(site: Site, span: Wide, months: I64, days: I64): Wide {
  site.decline(exceedsInterval(span, months, days));
  const low = site.code.let('low', months.shl(32).add(days));
  return new Wide(low, span.low.add(low.shr(63)));
}

export function packed(site: Site, parts: Parts): Wide {
  const [months, days, micros] = [parts.months, parts.days, parts.micros].map((part) => site.code.let('part', part));
  return withSpan(site, calendarSpan(site, months, days).add(site.code, Wide.from(micros)), months, days);
}

export function checkedInstant(site: Site, instant: I64): I64 {
  const { min, max } = boundsOf(TIMESTAMP);
  const value = site.code.let('instant', instant);
  site.decline(value.sub(min).gtU(max - min));
  return value;
}
