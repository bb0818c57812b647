import { invalidArgument } from '../../errors.ts';
import { checkPatternLength, checkTextLength } from '../../long-text.ts';
import { INTEGER, VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct, operation } from '../operation.ts';
import { STRIP_ACCENTS } from './accents.ts';

function normalized(text: string, form = 'NFC'): string {
  if (!/^NFK?[CD]$/.test(form)) throw invalidArgument(`there is no normal form "${form}"`);
  checkTextLength(text.length);
  return text.normalize(form);
}

let segmenter: Intl.Segmenter | undefined;

function graphemesOf(text: string): string[] {
  checkPatternLength(text);
  segmenter ??= new Intl.Segmenter();
  return /^[ -~]*$/.test(text) ? text.split('') : Array.from(segmenter.segment(text), ({ segment }) => segment);
}

/** A negative start counts from the end, and a negative count backwards. */
function graphemesFrom(text: string, start: number, count = Infinity): string {
  const graphemes = graphemesOf(text);
  const from = start < 0 ? Math.max(graphemes.length + start, 0) : Math.min(start - 1, graphemes.length);
  const [first, end] = count < 0 ? [from + count, from] : [from, from + count];
  return graphemes.slice(Math.max(first, 0), Math.max(end, 0)).join('');
}

const LENGTH = operation('length_grapheme', (text: string) => graphemesOf(text).length);
const LEFT = operation('left_grapheme', (text: string, count: number) => graphemesOf(text).slice(0, count).join(''));
const RIGHT = operation('right_grapheme', (text: string, count: number) =>
  count ? graphemesOf(text).slice(-count).join('') : '',
);

export const UNICODE: readonly ScalarEntry[] = [
  {
    names: ['strip_accents', 'unaccent'],
    description: 'Drops accents and other combining marks.',
    example: ["strip_accents('crème brûlée')", 'creme brulee'],
    overloads: [direct([VARCHAR], VARCHAR, STRIP_ACCENTS)],
  },
  {
    names: ['normalize', 'nfc_normalize'],
    description: 'The text in a normal form of Unicode: NFC, or else the NFD, NFKC or NFKD that is given.',
    example: ["length(normalize('é', NFD))", '2'],
    overloads: [direct([VARCHAR, VARCHAR], VARCHAR, operation('normalize', normalized), 1)],
  },
  {
    names: ['length_grapheme'],
    description: 'The number of graphemes: characters as a reader sees them, with their marks.',
    example: ["length_grapheme('e' || chr(769))", '1'],
    overloads: [direct([VARCHAR], INTEGER, LENGTH)],
  },
  {
    names: ['substring_grapheme'],
    description: 'The graphemes from a position, counted from 1, or from the end if negative.',
    example: ["substring_grapheme('sinter', -3, 2)", 'te'],
    overloads: [direct([VARCHAR, INTEGER, INTEGER], VARCHAR, operation('substring_grapheme', graphemesFrom), 2)],
  },
  {
    names: ['left_grapheme'],
    description: 'As `left`, by graphemes.',
    example: ["left_grapheme('sinter', 2)", 'si'],
    overloads: [direct([VARCHAR, INTEGER], VARCHAR, LEFT)],
  },
  {
    names: ['right_grapheme'],
    description: 'As `right`, by graphemes.',
    example: ["right_grapheme('sinter', 2)", 'er'],
    overloads: [direct([VARCHAR, INTEGER], VARCHAR, RIGHT)],
  },
];
