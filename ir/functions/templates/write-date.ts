import { SinterError } from '../../errors.ts';
import { padded } from '../../types/forms/datetime.ts';
import { dayOfInstant, timeOfInstant } from '../../types/time/clock.ts';
import { unpackInterval } from '../../types/time/interval.ts';
import { parseDateTemplate, type TemplateElement } from './date-template.ts';

/** Gives a word the case of the field that asked for it: `MON`, `Mon` or `mon`. */
function inCaseOf(spelling: string, word: string): string {
  if (spelling === spelling.toUpperCase()) return word.toUpperCase();
  return spelling === spelling.toLowerCase() ? word.toLowerCase() : word;
}

export function ordinalSuffix(value: number): string {
  return (Math.floor(value / 10) % 10 !== 1 && ['th', 'st', 'nd', 'rd'][value % 10]) || 'th';
}

/** Writes a timestamp by a template. */
export const writeDate = (instant: bigint, elements: readonly TemplateElement[]): string =>
  writeFields(dayOfInstant(instant), timeOfInstant(instant), elements);

const CLOCK_FIELDS = /^(?:HH.*|MI|SS|MS|US|AM|PM)$/;

/** Writes the hours, minutes and seconds of an interval. */
export function writeDuration(interval: bigint, template: string): string {
  const { micros } = unpackInterval(interval);
  const elements = parseDateTemplate(template);
  const onlyClock = elements.every((element) => typeof element === 'string' || CLOCK_FIELDS.test(element.key));
  if (onlyClock && micros >= 0n) return writeFields(0, Number(micros), elements);
  throw new SinterError(
    'UNSUPPORTED',
    'to_char of an interval is not supported for negative times, or for fields above hours',
  );
}

function writeFields(days: number, time: number, elements: readonly TemplateElement[]): string {
  let text = '';
  for (const element of elements) {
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
