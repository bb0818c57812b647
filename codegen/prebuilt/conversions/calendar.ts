import { civilDate } from '../../kernels/writing/datetimes.ts';
import type { Code } from '../../wasm/code.ts';
import type { I32 } from '../../wasm/int.ts';

/** From 0001-01-01, a Monday, to 1970-01-01. */
const DAYS_BEFORE_EPOCH = 719_162;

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
