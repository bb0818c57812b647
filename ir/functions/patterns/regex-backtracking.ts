import { countCharacters, sliceCharacters } from '../../characters.ts';
import { invalidArgument, SinterError } from '../../errors.ts';
import { checkTextLength, nextCharacter, TextWriter } from '../../long-text.ts';
import { latestOf } from '../operation.ts';

// The host's engine matches the patterns that no automaton can, such as those with back references.

/** It has a stack of fixed size for the places that it may have to go back to. */
function nextMatch(text: string, regex: RegExp): RegExpExecArray | null {
  try {
    let match = regex.exec(text);
    // V8 may find an empty match between the halves of a surrogate pair.
    while (match && nextCharacter(text, match.index - 1) > match.index) {
      regex.lastIndex = match.index + 1;
      match = regex.exec(text);
    }
    return match;
  } catch (cause) {
    const message = `a regular expression repeats too often within one match, in a text of ${text.length} characters`;
    throw new SinterError('LIMIT_EXCEEDED', message, { cause });
  }
}

/** Visits one match after another from a position on, for as long as `visit` asks for more. */
export function visitMatches(
  text: string,
  regex: RegExp,
  start: number,
  visit: (match: RegExpExecArray) => boolean,
): void {
  if (start < 1) throw invalidArgument('the start of a search must be at least 1');
  if (start > 1 && start - 1 > countCharacters(text)) return;
  regex.lastIndex = start === 1 ? 0 : sliceCharacters(text, 0, start - 1).length;
  // `matchAll` would copy the expression for each text.
  for (let match = nextMatch(text, regex); match && visit(match); match = nextMatch(text, regex)) {
    if (match[0] === '') regex.lastIndex = nextCharacter(text, match.index);
  }
}

export function nthMatch(text: string, regex: RegExp, start = 1, nth = 1): RegExpExecArray | undefined {
  let found: RegExpExecArray | undefined;
  let count = 0;
  visitMatches(text, regex, start, (match) => {
    if (++count === nth) found = match;
    return !found;
  });
  return found;
}

/** A replacement as plain text and the numbers of groups. */
const partsOf = latestOf((template) =>
  template.split(/\\([1-9&\\])/).map((part, at) => (at % 2 === 0 || part === '\\' ? part : Number(part) || 0)),
);

/** Replaces the `nth` match from a position on, or for 0 all of those. */
export function replaced(text: string, regex: RegExp, template: string, start: number, nth: number): string {
  checkTextLength(text.length);
  const parts = partsOf(template);
  const writer = new TextWriter();
  let [copied, count] = [0, 0];
  visitMatches(text, regex, start, (match) => {
    if (++count < nth) return true;
    writer.add(text.slice(copied, match.index));
    for (const part of parts) writer.add(typeof part === 'string' ? part : (match[part] ?? ''));
    copied = match.index + match[0].length;
    return nth === 0;
  });
  writer.add(text.slice(copied));
  return writer.text;
}
