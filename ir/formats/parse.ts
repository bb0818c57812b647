import { invalidArgument } from '../errors.ts';
import type { Format } from '../format.ts';
import type { Family } from '../types.ts';
import { type DefinedKind, isDefined, nameOf } from './defined.ts';
import type { PartName } from './modules.ts';
import { FORMAT_NAMES, partNamesOf, schemeOf } from './schemes.ts';

/** The widest bit-packed code: a JavaScript number holds it, and one unaligned 64-bit load fetches it. */
export const MAX_PACKED_WIDTH = 53;

/** Each level may emit the next several times, so the code for a cascade grows much faster than its depth. */
const MAX_DEPTH = 5;

const FAMILY_NAMES: Record<Family, string> = { exact: 'integers', float: 'floating-point numbers', text: 'text' };

/**
 * Reads a format such as `dict(rle(bitpack:4))`, and checks that it can hold values of a family. A user's text may name
 * the formats that are `defined`. Without those, the text is one that `spellFormat` has made.
 */
export function parseFormat(text: string, family: Family, defined?: readonly DefinedKind[]): Format {
  const tokens = text.toLowerCase().match(defined ? /\w+|\S/g : /\w+(<[^>]*>)?|\S/g) ?? [];
  const kinds = [...FORMAT_NAMES, ...(defined ?? [])];
  let at = 0;
  const takes = (token: string): boolean => tokens[at] === token && ++at > 0;
  const malformed = () => invalidArgument(`"${text}" is not a format such as "rle" or "dict(rle(bitpack, bitpack))"`);

  function readFormat(depth: number): Format {
    const word = tokens[at++] ?? '';
    // A file's own format keeps its name if a later release builds in another of that name.
    const kind = isDefined(word) ? word : kinds.findLast((each) => nameOf(each) === word);
    if (!/^\w/.test(word)) throw malformed();
    if (!kind)
      throw invalidArgument(
        `there is no compression format "${word}"; the formats are ${kinds.map(nameOf).join(', ')}`,
      );
    if (depth > MAX_DEPTH) throw invalidArgument(`formats cascade at most ${MAX_DEPTH} deep`);
    const width = kind === 'bitpack' && takes(':') ? Number(tokens[at++]) : undefined;
    if (width !== undefined && !(width >= 1 && width <= MAX_PACKED_WIDTH))
      throw invalidArgument(`the width of bitpack is from 1 to ${MAX_PACKED_WIDTH}`);
    const parts: Format[] = [];
    if (takes('(')) {
      do parts.push(readFormat(depth + 1));
      while (takes(','));
      if (!takes(')')) throw malformed();
    }
    return { kind, width, parts };
  }

  const written = readFormat(1);
  if (at < tokens.length) throw malformed();
  const format = needsCodes(written, family) ? { kind: 'dict' as const, parts: [written] } : written;
  check(format, family, true);
  return format;
}

/** These formats only tell equal values from others, so they hold any values by way of dictionary codes. */
const needsCodes = ({ kind }: Format, family: Family): boolean =>
  kind === 'freq' ? family !== 'exact' : family === 'text' && schemeOf(kind).holds.join() === 'exact,float';

function check({ kind, parts }: Format, family: Family, isRoot: boolean): void {
  const names = partNamesOf(kind);
  if (!schemeOf(kind).holds.includes(family))
    throw invalidArgument(`format ${nameOf(kind)} cannot hold ${FAMILY_NAMES[family]}`);
  if (kind === 'dict' && !isRoot) throw invalidArgument('format dict can only come first in a cascade');
  if (parts.length > names.length)
    throw invalidArgument(
      `format ${nameOf(kind)} has ${names.length > 0 ? `only the parts ${names.join(', ')}` : 'no parts'}`,
    );
  for (const [i, part] of parts.entries()) check(part, familyOfPart(names[i], family), false);
}

/** What a part holds: some of its format's own values, or integers that are derived from them. */
export const familyOfPart = (part: PartName, family: Family): Family => (part === 'values' ? family : 'exact');
