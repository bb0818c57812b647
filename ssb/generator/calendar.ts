const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const SEASONS = 'Winter Winter Winter Spring Summer Summer Summer Summer Fall Fall Christmas Christmas'.split(' ');
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
/** As month × 100 + day. */
const HOLIDAYS = [101, 220, 420, 520, 720, 820, 920, 1020, 1120, 1224];

const DAY_MS = 86_400_000;

/** The days from 1992-01-01, which is day 0, to 1998-12-31. */
export const DAY_COUNT = 2557;
/** 1998-08-02. */
export const LAST_ORDER_DAY = 2405;

const dateOf = (day: number): Date => new Date(Date.UTC(1992, 0, 1 + day));

/** Each day's key, `yyyymmdd`. */
export const DATE_KEYS = Int32Array.from({ length: DAY_COUNT }, (_, day) => {
  const date = dateOf(day);
  return date.getUTCFullYear() * 10_000 + (date.getUTCMonth() + 1) * 100 + date.getUTCDate();
});

/** A day's row in the `date` table. */
export function dateRow(day: number): (string | number)[] {
  const date = dateOf(day);
  const [year, month, dayOfMonth] = [date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate()];
  const dayOfYear = (date.getTime() - Date.UTC(year, 0, 0)) / DAY_MS;
  // The reference data runs one weekday ahead of the real calendar.
  const weekday = (date.getUTCDay() + 1) % 7;
  return [
    DATE_KEYS[day],
    `${MONTHS[month]} ${dayOfMonth}, ${year}`,
    WEEKDAYS[weekday],
    MONTHS[month],
    year,
    year * 100 + month + 1,
    `${MONTHS[month].slice(0, 3)}${year}`,
    weekday + 1,
    dayOfMonth,
    dayOfYear,
    month + 1,
    Math.floor(dayOfYear / 7) + 1,
    SEASONS[month],
    Number(weekday === 6),
    Number(dateOf(day + 1).getUTCDate() === 1),
    Number(HOLIDAYS.includes(DATE_KEYS[day] % 10_000)),
    Number(weekday >= 1 && weekday <= 5),
  ];
}
