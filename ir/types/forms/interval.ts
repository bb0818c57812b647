import { invalidText } from '../invalid.ts';
import { INTERVAL } from '../sql-type.ts';
import { DAY, nearestEven, nearestMicro } from '../time/clock.ts';
import { DAYS_PER_MONTH } from '../time/interval.ts';
import { unitNamed } from '../time/units.ts';

// The unusual spellings of intervals. Each is rewritten as whole amounts with their units, for the code that adds those up.

/**
 * One of `-1:30:15.5`, `1-6` (years and months), or a number with or without its unit. It never ends within a number,
 * whose rest would count as another term.
 */
const TERM =
  /\s*([+-]?) ?(?:(?:(\d+):(\d+)(?::(\d+))?(\.\d+)?|(\d+)-(\d+)(?!-))(?![\d.])|(\d+(?:\.\d*)?|\.\d+)(?![\d.])\s*([a-z]*)),?/y;

const ISO_AMOUNT = /(-?\d+(?:\.\d+)?)([a-z])/g;

/** Turns `p1y2mt3m` into `1y 2mon 3m`, and `p0001-02-03t04:05:06` into `0001y 02mon 03d 04:05:06`. */
function spellOutIso(text: string): string {
  const [date, time = ''] = text.slice(1).split(/t(.*)/);
  const spaced = (part: string, firstUnit: string) =>
    part.replace(/^[\d.]+$/, `$&${firstUnit}`).replaceAll(ISO_AMOUNT, '$& ');
  const calendar = spaced(date.replace(/^(\d+)-(\d+)-(\d+)$/, '$1y$2m$3d'), 'y');
  return `${calendar.replace('m ', 'mon ')} ${spaced(time, 'h')}`.trim();
}

/** As in PostgreSQL, half a microsecond is dropped. */
const wholeMicros = (micros: number): string => `${Math.ceil(micros - 0.5)} us`;

/** A fraction goes to the smaller fields, but that of a year no further than to months. */
function respellQuantity(numeral: string, unitName: string): string[] | undefined {
  const unit = unitNamed(unitName);
  if (!unit) return undefined;
  const [whole, fraction = ''] = numeral.split('.');
  const [wholes, part] = [`0${whole} ${unit.name}`, Number(`0.${fraction}`) * unit.size];
  if (unit.field === 'micros') return [wholes, wholeMicros(part)];
  if (unit.field === 'months' && unit.size > 1) return [wholes, `${nearestEven(part)} mon`];
  const days = unit.field === 'months' ? part * DAYS_PER_MONTH : part;
  return [wholes, `${Math.trunc(days)} day`, wholeMicros((days % 1) * DAY)];
}

function respellTerm(match: RegExpExecArray, bareUnit: string): string[] | undefined {
  const [, , first, second, third, fraction = '', years, months, amount, unit] = match;
  if (amount !== undefined) return respellQuantity(amount, unit || bareUnit);
  if (years !== undefined) return Number(months) < 12 ? [`${years} year`, `${months} mon`] : undefined;
  // Two fields and a fraction are minutes and seconds.
  const hasNoHours = third === undefined && fraction !== '';
  const [hours, minutes, seconds] = hasNoHours ? ['0', first, second] : [first, second, third ?? '0'];
  if ((!hasNoHours && Number(minutes) > 59) || Number(seconds) > 60) return undefined;
  return [`${hours} hour`, `${minutes} min`, `${seconds} sec`, `${nearestMicro(Number(`0${fraction}`))} us`];
}

/** Takes PostgreSQL's, SQL's or ISO 8601's spelling. A last number with no unit counts in `defaultUnit`. */
export function respellInterval(text: string, defaultUnit = 'second'): string {
  const lower = text.trim().toLowerCase();
  const isIso = lower.startsWith('p');
  const terms = (isIso ? spellOutIso(lower) : lower).replace(/^@| ago$/g, '').trim();
  const amounts: string[] = [];
  TERM.lastIndex = 0;
  do {
    const match = TERM.exec(terms);
    const rest = terms.slice(TERM.lastIndex, TERM.lastIndex + 24);
    const bareUnit = rest === '' ? defaultUnit : /^\s*[+-]?\d+:/.test(rest) ? 'day' : '';
    const term = match && respellTerm(match, isIso ? '' : bareUnit);
    if (!match || !term) throw invalidText(INTERVAL, text);
    const isNegative = (match[1] === '-') !== lower.endsWith(' ago');
    for (const amount of term) amounts.push(isNegative ? `-${amount}` : amount);
  } while (TERM.lastIndex < terms.length);
  return amounts.join(' ');
}
