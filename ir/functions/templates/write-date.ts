import { SinterError } from '../../errors.ts';
import type { Preparation } from '../../prebuilt/function.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { latestOf } from '../operation.ts';
import { parseDateTemplate, parsePercentFormat, type TemplateElement, type TemplateSplitter } from './date-template.ts';
import { assemble, type Step } from './template-program.ts';

/** Gives a word the case of the field that asked for it: `MON`, `Mon` or `mon`. */
function inCaseOf(spelling: string, word: string): string {
  if (spelling === spelling.toUpperCase()) return word.toUpperCase();
  return spelling === spelling.toLowerCase() ? word.toLowerCase() : word;
}

export function ordinalSuffix(value: number): string {
  return (Math.floor(value / 10) % 10 !== 1 && ['th', 'st', 'nd', 'rd'][value % 10]) || 'th';
}

const YEAR_WITH_COMMA: Step[] = [
  { part: 'year', divide: 1000, digits: 1 },
  { words: [','] },
  { part: 'year', modulo: 1000, digits: 3 },
];

/** A step writes its number, or if it has words the one that the number picks, counting round. Text is a list of one. */
function stepsOf(element: TemplateElement): Step[] {
  if (typeof element === 'string') return [{ words: [element] }];
  const { key, field, spelling, trimmed, ordinal } = element;
  if ('width' in field)
    return [{ ...field, words: field.words.map((word) => inCaseOf(spelling, word).padEnd(trimmed ? 0 : field.width)) }];
  if (key === '%n') return [{ ...field, digits: 6 }, { words: ['000'] }];
  const number =
    key === 'Y,YYY' ? YEAR_WITH_COMMA : [trimmed && field.part !== 'micro' ? { ...field, digits: 1 } : field];
  if (!ordinal) return number;
  return [...number, { ...field, words: Array.from({ length: 100 }, (_, at) => inCaseOf(ordinal, ordinalSuffix(at))) }];
}

/** No number has more digits. */
const MAX_DIGITS = 10;

/** Its one setting is the most bytes that it writes. */
function programOf(elements: readonly TemplateElement[]): Preparation {
  const steps = elements.flatMap(stepsOf);
  const mostOf = ({ words }: Step) => (words ? 3 * Math.max(...words.map(({ length }) => length)) : MAX_DIGITS);
  return assemble(steps, [steps.reduce((sum, step) => sum + mostOf(step), 0)]);
}

/** `(count, template, step)`: writes the timestamp that is `count` times `step`. */
function writer(name: string, split: TemplateSplitter, hasZone: boolean) {
  const isShown = (element: TemplateElement) => hasZone || typeof element === 'string' || element.key !== 'TZ';
  const prepared = latestOf((template) => programOf(split(template).filter(isShown)));
  return prebuiltOperation(
    {
      set: 'templates',
      name: hasZone ? `${name}_in_utc` : name,
      parameters: ['i64', 'constant', 'i64'],
      result: 'text',
      prepare: ([template]) => prepared(String(template)),
    },
    { name },
  );
}

/** For a TIMESTAMP, and for a TIMESTAMPTZ. */
export const TO_CHAR = [false, true].map((hasZone) => writer('to_char', parseDateTemplate, hasZone));
export const STRFTIME = [false, true].map((hasZone) => writer('strftime', parsePercentFormat, hasZone));

const CLOCK_FIELDS = /^(?:HH.*|MI|SS|MS|US|FF.|AM|PM)$/;

const clockProgramOf = latestOf((template) => {
  const elements = parseDateTemplate(template);
  const onlyClock = elements.every((element) => typeof element === 'string' || CLOCK_FIELDS.test(element.key));
  return onlyClock ? programOf(elements) : undefined;
});

/** `(microseconds, template)`: writes the hours, minutes and seconds of an interval. */
export const WRITE_DURATION = prebuiltOperation(
  {
    set: 'templates',
    name: 'write_duration',
    parameters: ['i128', 'constant'],
    result: 'text',
    prepare: ([template]) => clockProgramOf(String(template)),
    otherwise() {
      throw new SinterError(
        'UNSUPPORTED',
        'to_char of an interval is not supported for negative times, or for fields above hours',
      );
    },
  },
  { name: 'to_char' },
);
