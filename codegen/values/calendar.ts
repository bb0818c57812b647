import type { Code } from '../wasm/code.ts';
import type { I32 } from '../wasm/int.ts';

/** Days from 0000-03-01 to 1970-01-01. */
export const EPOCH = 719_468;
const DAYS_IN_400_YEARS = 146_097;
const DAYS_IN_4_YEARS = 1461;

/** From 0001-01-01, a Monday, to 1970-01-01. */
const DAYS_BEFORE_EPOCH = 719_162;

/** The days count from 0000-03-01, so that a leap day comes last in its year, as in `ir/types/time/calendar.ts`. */
export function civilDate(code: Code, days: I32): { year: I32; month: I32; day: I32 } {
  const quarters = code.let('quarters', days.add(EPOCH).shl(2).or(3));
  const inCentury = code.let('inCentury', quarters.remU(DAYS_IN_400_YEARS).or(3));
  const inYear = code.let('inYear', inCentury.remU(DAYS_IN_4_YEARS).shrU(2).mul(5).add(2));
  const month = code.let('month', inYear.divU(153).add(3));
  return {
    year: quarters.divU(DAYS_IN_400_YEARS).mul(100).add(inCentury.divU(DAYS_IN_4_YEARS)).add(month.gt(12)),
    month: month.sub(month.gt(12).mul(12)),
    day: inYear.remU(153).divU(5).add(1),
  };
}

/** Added to a year, so many times 400 make it positive. */
const CYCLES = 30;

/** The first day of a month, where months count from January of year 0. It may lie up to 12,000 years before that. */
export function startOfMonth(code: Code, months: I32): I32 {
  const sinceMarch = code.let('sinceMarch', months.add(CYCLES * 400 * 12 - 2));
  const year = code.let('year', sinceMarch.divU(12));
  const march = year.mul(365).add(year.shrU(2)).sub(year.divU(100)).add(year.divU(400));
  const inYear = sinceMarch.remU(12).mul(153).add(2).divU(5);
  return march.add(inYear).sub(CYCLES * DAYS_IN_400_YEARS + EPOCH);
}

/** From 0 for Monday. */
export const sinceMonday = (days: I32): I32 => days.add(DAYS_BEFORE_EPOCH).remU(7);

/** From 1, for a day in this year. */
export function dayOfYear(code: Code, days: I32, year: I32): I32 {
  const past = code.let('past', year.sub(1));
  const before = past.mul(365).add(past.shrU(2)).sub(past.divU(100)).add(past.divU(400));
  return days.add(DAYS_BEFORE_EPOCH + 1).sub(before);
}

/** An ISO week belongs to the year of its Thursday. */
export function thursdayOf(code: Code, days: I32): { year: I32; dayOfYear: I32 } {
  const thursday = code.let('thursday', days.sub(sinceMonday(days)).add(3));
  const year = code.let('isoYear', civilDate(code, thursday).year);
  return { year, dayOfYear: dayOfYear(code, thursday, year) };
}
