import { SinterError } from '../../errors.ts';
import { checkPatternLength, checkTextLength, joinTexts, TextWriter } from '../../long-text.ts';
import type { Operation } from '../expression.ts';

// JavaScript's view of text: a string is a sequence of UTF-16 units.

/** `(text)`, as an INTEGER. A character beyond U+FFFF counts twice. */
export const UTF16_LENGTH: Operation = {
  name: 'utf16_length',
  total: true,
  range: () => ({ min: 0n, max: 2n ** 31n - 1n }),
  evaluate: ([text]) => String(text).length,
};

/** `(text, text)`. It differs from SQL's order only between a surrogate and a unit above the surrogates. */
export const UTF16_LESS: Operation = {
  name: 'utf16_less',
  total: true,
  evaluate: ([a, b]) => Number(String(a) < String(b)),
};

/** JavaScript's `+`, which also puts the halves of a surrogate pair together again. */
export const ADD_STRINGS: Operation = {
  name: '||',
  total: true,
  evaluate: ([a, b]) => joinTexts(String(a), String(b)),
};

export const PRINT_NUMBER: Operation = { name: 'String', total: true, evaluate: ([value]) => String(value) };

/** At tens of bytes for each, the host's `replaceAll` takes some megabytes for this many. */
const MAX_HOST_PIECES = 2 ** 18;

/** The host's `replaceAll` keeps tens of bytes for each occurrence, and for each `$` in its replacement. */
function replaceAll(text: string, search: string, template: string): string {
  if (text.length * (template.length + 1) <= MAX_HOST_PIECES) return text.replaceAll(search, template);
  checkTextLength(text.length);
  const parts = templateParts(template);
  const writer = new TextWriter();
  let copied = 0;
  for (
    let at = text.indexOf(search);
    at >= 0;
    at = at < text.length ? text.indexOf(search, at + (search.length || 1)) : -1
  ) {
    writer.add(text.slice(copied, at));
    copied = at + search.length;
    for (const part of parts) {
      if (part === '$`') writer.add(text.slice(0, at));
      else if (part === "$'") writer.add(text.slice(copied));
      else writer.add(part === '$&' ? search : part === '$$' ? '$' : part);
    }
  }
  writer.add(text.slice(copied));
  return writer.text;
}

function templateParts(template: string): string[] {
  checkPatternLength(template);
  return template.split(/(\$[$&`'])/);
}

const methods = new Map<unknown, Operation>();

/** The host's own method of strings or numbers, on the first operand. Its `undefined` becomes '' or NaN. */
export function methodOperation(method: (...args: never[]) => unknown, total = true): Operation {
  const { name } = method;
  const evaluate: Operation['evaluate'] = ([receiver, ...args], { type }) => {
    if (name === 'replaceAll') return replaceAll(String(receiver), String(args[0]), String(args[1]));
    try {
      const result: unknown = Reflect.apply(method, receiver, args);
      return type.kind === 'varchar' ? String(result ?? '') : Number(result);
    } catch (cause) {
      throw new SinterError('FUNCTION_FAILED', `${name} threw ${cause}`, { cause });
    }
  };
  const operation = methods.get(method) ?? { name, total, evaluate };
  methods.set(method, operation);
  return operation;
}
