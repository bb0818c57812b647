import { invalidText, outOfRange } from '../invalid.ts';
import { INTERVAL } from '../sql-type.ts';
import { nearestMicro } from '../time/clock.ts';
import { spillFractions } from '../time/interval.ts';
import { unitNamed } from '../time/units.ts';

// The unusual spellings of intervals. Each is rewritten as whole amounts with their units, for the code that adds those up.

/** One of `-1:30:15.5`, `1-6` (years and months), or a number with or without its unit. */
const TERM =
  /\s*([+-]?) ?(?:(\d+):([0-5]?\d)(?::([0-5]?\d))?(\.\d+)?|(\d+)-(\d\d?)|(\d+(?:\.\d*)?|\.\d+)\s*([a-z]*)),?/y;

const ISO_AMOUNT = /(-?\d+(?:\.\d+)?)([a-z])/g;

/** Turns `p1y2mt3m` into `1y 2mon 3m`. */
function spellOutIso(text: string): string {
  const [date, time = ''] = text.slice(1).split(/t(.*)/);
  return (date.replaceAll(ISO_AMOUNT, '$& ').replace('m ', 'mon ') + time.replaceAll(ISO_AMOUNT, '$& ')).trim();
}

function respellQuantity(numeral: string, unitName: string): string[] | undefined {
  const unit = unitNamed(unitName);
  if (!unit) return undefined;
  const [whole, fraction = ''] = numeral.split('.');
  // As in PostgreSQL, half a microsecond is dropped.
  if (unit.field === 'micros')
    return [`0${whole} ${unit.name}`, `${Math.ceil(Number(`0.${fraction}`) * unit.size - 0.5)} us`];
  const total = Number(numeral) * unit.size;
  if (!Number.isFinite(total)) throw outOfRange(INTERVAL);
  const { months, days, micros } =
    unit.field === 'days' ? spillFractions(0, total) : spillFractions(unit.size > 1 ? Math.round(total) : total, 0);
  return [`${BigInt(months)} mon`, `${BigInt(days)} day`, `${micros} us`];
}

function respellTerm(match: RegExpExecArray, bareUnit: string): string[] | undefined {
  const [, , first, second, third, fraction = '', years, months, amount, unit] = match;
  if (amount !== undefined) return respellQuantity(amount, unit || bareUnit);
  if (years !== undefined) return Number(months) < 12 ? [`${years} year`, `${months} mon`] : undefined;
  // Two fields and a fraction are minutes and seconds.
  const [hours, minutes, seconds] =
    third === undefined && fraction ? ['0', first, second] : [first, second, third ?? '0'];
  return [`${hours} hour`, `${minutes} min`, `${seconds} sec`, `${nearestMicro(Number(`0${fraction}`))} us`];
}

/** Takes PostgreSQL's, SQL's or ISO 8601's spelling. A last number with no unit counts in `defaultUnit`. */
export function respellInterval(text: string, defaultUnit = 'second'): string {
  const lower = text.trim().toLowerCase();
  const terms = (lower.startsWith('p') ? spellOutIso(lower) : lower).replace(/^@| ago$/g, '').trim();
  const amounts: string[] = [];
  TERM.lastIndex = 0;
  do {
    const match = TERM.exec(terms);
    const rest = terms.slice(TERM.lastIndex, TERM.lastIndex + 24);
    const term = match && respellTerm(match, rest === '' ? defaultUnit : /^\s*[+-]?\d+:/.test(rest) ? 'day' : '');
    if (!match || !term) throw invalidText(INTERVAL, text);
    const isNegative = (match[1] === '-') !== lower.endsWith(' ago');
    for (const amount of term) amounts.push(isNegative ? `-${amount}` : amount);
  } while (TERM.lastIndex < terms.length);
  return amounts.join(' ');
}
