// The proleptic Gregorian calendar, on days since 1970-01-01. Counting years from 1 March puts the leap day last,
// so that the months before it follow one pattern: every five of them hold 153 days.

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
export const DAY_NAMES = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

/** Days from 0000-03-01 to 1970-01-01. */
const EPOCH = 719_468;

/** The remainder with the sign of the divisor. */
const floorModulo = (value: number, divisor: number): number => value - Math.floor(value / divisor) * divisor;

const firstOfMarch = (year: number): number =>
  365 * year + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400) - EPOCH;

/** The first day of a month, where months count from January of year 0. */
export function startOfMonth(months: number): number {
  const year = Math.floor((months - 2) / 12);
  return firstOfMarch(year) + Math.floor((153 * (months - 2 - 12 * year) + 2) / 5);
}

/** The month that holds a day, counted from January of year 0. */
export function monthsOf(days: number): number {
  let year = Math.floor((days + EPOCH + 2) / 365.2425);
  if (firstOfMarch(year) > days) year--;
  return 12 * year + 2 + Math.floor((5 * (days - firstOfMarch(year)) + 2) / 153);
}

/** The length of a month, counted from January of year 0. */
export const lengthOfMonth = (months: number): number => startOfMonth(months + 1) - startOfMonth(months);

export const yearOf = (days: number): number => Math.floor(monthsOf(days) / 12);
export const monthOf = (days: number): number => floorModulo(monthsOf(days), 12) + 1;
export const dayOf = (days: number): number => days - startOfMonth(monthsOf(days)) + 1;
export const dayOfYear = (days: number): number => days - startOfMonth(12 * yearOf(days)) + 1;
/** From 0 for Sunday. */
export const dayOfWeek = (days: number): number => floorModulo(days + 4, 7);

/** An ISO week belongs to the year of its Thursday. */
const thursdayOf = (days: number): number => days - floorModulo(days + 3, 7) + 3;
export const isoYearOf = (days: number): number => yearOf(thursdayOf(days));
export const isoWeekOf = (days: number): number => Math.ceil(dayOfYear(thursdayOf(days)) / 7);

/** The day with this year, month and day of the month, if there is one. */
export function dateOf(year: number, month: number, day: number): number | undefined {
  const months = 12 * year + month - 1;
  const exists = year >= 1 && year <= 9999 && month >= 1 && month <= 12 && day >= 1 && day <= lengthOfMonth(months);
  return exists ? startOfMonth(months) + day - 1 : undefined;
}

/** The same day of another month, or the last day of that month if it is too short. */
export function addMonths(days: number, count: number): number {
  const months = monthsOf(days) + count;
  return startOfMonth(months) + Math.min(dayOf(days), lengthOfMonth(months)) - 1;
}
