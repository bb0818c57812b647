import { invalidText, outOfRange } from '../invalid.ts';
import { INTERVAL } from '../sql-type.ts';
import { HOUR, MINUTE, nearestMicro, SECOND } from '../time/clock.ts';
import {
  addIntervals,
  type IntervalParts,
  negateInterval,
  packInterval,
  spillFractions,
  unpackInterval,
} from '../time/interval.ts';
import { unitNamed } from '../time/units.ts';
import { formatTime } from './datetime.ts';

/** One of `-1:30:15.5`, `1-6` (years and months), or a number with or without its unit. */
const TERM =
  /\s*([+-]?) ?(?:(\d+):([0-5]?\d)(?::([0-5]?\d))?(\.\d+)?|(\d+)-(\d\d?)|(\d+(?:\.\d*)?|\.\d+)\s*([a-z]*)),?/y;

const ISO_AMOUNT = /(-?\d+(?:\.\d+)?)([a-z])/g;

/** Turns `p1y2mt3m` into `1y 2mon 3m`. */
function spellOutIso(text: string): string {
  const [date, time = ''] = text.slice(1).split(/t(.*)/);
  return (date.replaceAll(ISO_AMOUNT, '$& ').replace('m ', 'mon ') + time.replaceAll(ISO_AMOUNT, '$& ')).trim();
}

function quantity(numeral: string, unitName: string): IntervalParts | undefined {
  const unit = unitNamed(unitName);
  if (!unit) return undefined;
  const total = Number(numeral) * unit.size;
  if (unit.field === 'months') return spillFractions(unit.size > 1 ? Math.round(total) : total, 0, 0);
  if (unit.field === 'days') return spillFractions(0, total, 0);
  if (!Number.isFinite(total)) throw outOfRange(INTERVAL);
  const [whole, fraction = ''] = numeral.split('.');
  // As in PostgreSQL, half a microsecond is dropped.
  const rest = Math.ceil(Number(`0.${fraction}`) * unit.size - 0.5);
  return { months: 0, days: 0, micros: BigInt(whole) * BigInt(unit.size) + BigInt(rest) };
}

function readTerm(match: RegExpExecArray, bareUnit: string): IntervalParts | undefined {
  const [, , first, second, third, fraction = '', years, months, amount, unit] = match;
  if (amount !== undefined) return quantity(amount, unit || bareUnit);
  if (years !== undefined)
    return Number(months) < 12 ? quantity(String(12 * Number(years) + Number(months)), 'month') : undefined;
  // Two fields and a fraction are minutes and seconds.
  const [hours, minutes, seconds] =
    third === undefined && fraction ? ['0', first, second] : [first, second, third ?? '0'];
  const withinHour = Number(minutes) * MINUTE + Number(seconds) * SECOND + nearestMicro(Number(`0${fraction}`));
  return { months: 0, days: 0, micros: BigInt(hours) * BigInt(HOUR) + BigInt(withinHour) };
}

/** Reads PostgreSQL's, SQL's or ISO 8601's spelling. A last number with no unit counts in `defaultUnit`. */
export function parseInterval(text: string, defaultUnit = 'second'): bigint {
  const lower = text.trim().toLowerCase();
  const terms = (lower.startsWith('p') ? spellOutIso(lower) : lower).replace(/^@| ago$/g, '').trim();
  let total: IntervalParts = { months: 0, days: 0, micros: 0n };
  TERM.lastIndex = 0;
  do {
    const match = TERM.exec(terms);
    const rest = terms.slice(TERM.lastIndex, TERM.lastIndex + 24);
    const term = match && readTerm(match, rest === '' ? defaultUnit : /^\s*[+-]?\d+:/.test(rest) ? 'day' : '');
    if (!match || !term) throw invalidText(INTERVAL, text);
    total = addIntervals(total, match[1] === '-' ? negateInterval(term) : term);
  } while (TERM.lastIndex < terms.length);
  return packInterval(lower.endsWith(' ago') ? negateInterval(total) : total);
}

/** Writes `1 year 2 mons -3 days +04:05:06`: a field after a negative one shows its sign. */
export function formatInterval(interval: bigint): string {
  const { months, days, micros } = unpackInterval(interval);
  const words: string[] = [];
  let plus = '';
  for (const [unit, count] of Object.entries({ year: Math.trunc(months / 12), mon: months % 12, day: days })) {
    if (count === 0) continue;
    words.push(`${count > 0 ? plus : ''}${count} ${unit}${count === 1 ? '' : 's'}`);
    plus = count < 0 ? '+' : '';
  }
  if (micros !== 0n || words.length === 0)
    words.push(micros < 0n ? `-${formatTime(-micros)}` : plus + formatTime(micros));
  return words.join(' ');
}
