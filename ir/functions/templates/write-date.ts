import { padded } from '../forms/datetime.ts';
import { dayOfInstant, timeOfInstant } from '../time/clock.ts';
import { parseDateTemplate } from './date-template.ts';

/** Gives a word the case of the field that asked for it: `MON`, `Mon` or `mon`. */
function inCaseOf(spelling: string, word: string): string {
  if (spelling === spelling.toUpperCase()) return word.toUpperCase();
  return spelling === spelling.toLowerCase() ? word.toLowerCase() : word;
}

function ordinalSuffix(value: number): string {
  return (Math.floor(value / 10) % 10 !== 1 && ['th', 'st', 'nd', 'rd'][value % 10]) || 'th';
}

/** Writes a timestamp by a template. */
export function writeDate(instant: bigint, template: string): string {
  const days = dayOfInstant(instant);
  const time = timeOfInstant(instant);
  let text = '';
  for (const element of parseDateTemplate(template)) {
    if (typeof element === 'string') {
      text += element;
      continue;
    }
    const { key, field, spelling, trimmed, ordinal } = element;
    if ('word' in field) text += inCaseOf(spelling, field.word(days, time)).padEnd(trimmed ? 0 : field.width);
    else {
      const value = field.number(days, time);
      const isFraction = key === 'MS' || key === 'US';
      text +=
        padded(value, trimmed && !isFraction ? 0 : field.digits) +
        (ordinal ? inCaseOf(ordinal, ordinalSuffix(value)) : '');
    }
  }
  return text;
}
