import { checkTextLength } from '../../long-text.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import type { Scalar } from '../../scalar.ts';
import { elementEnd } from '../../types/nested/packed.ts';
import { checkedEntries } from '../../types/nested/values.ts';
import { listOf, VARCHAR } from '../../types.ts';
import { TOTAL } from '../operation.ts';

// The operations on packed lists.

const set = 'lists';

export const TEXTS = listOf(VARCHAR);

/**
 * An operation for a loop over elements. The interpreter runs a loop one step at a time, and would copy the whole
 * list to WebAssembly for each, so these have a plain implementation too.
 */
const ofLoop = <Operation>(prebuilt: Operation, compute: (a: string, b: string) => Scalar) => ({
  ...prebuilt,
  evaluate: ([a, b]: readonly Scalar[]) => compute(String(a), String(b)),
});

/** `(list)`: the list of its first element alone, if it has one. */
export const HEAD = ofLoop(
  prebuiltOperation({ set, name: 'head', parameters: ['text'], result: 'text' }, TOTAL),
  (list) => list.slice(0, elementEnd(list, 0)),
);

/** `(list, head)`: the rest. */
export const TAIL = ofLoop(
  prebuiltOperation({ set, name: 'tail', parameters: ['text', 'text'], result: 'text' }, TOTAL),
  (list, head) => list.slice(head.length),
);

function tooLong(): null {
  checkTextLength(Infinity);
  return null;
}

function appended(text: string, piece: string): string {
  checkTextLength(text.length + piece.length);
  return text + piece;
}

/** `(text, piece)`, where the text is empty, or else a result of this operation that is not used again, as it grows in place. */
export const APPEND = ofLoop(
  prebuiltOperation({
    set,
    name: 'append',
    parameters: ['text', 'text'],
    result: 'text',
    otherwise: tooLong,
  }),
  appended,
);

/** `(list, isDescending, hasNullsFirst, dropsRepeats)`, by the packed bytes. */
export const SORT = prebuiltOperation(
  { set, name: 'sort_elements', parameters: ['text', 'i32', 'i32', 'i32'], result: 'text' },
  TOTAL,
);

export const REVERSE = prebuiltOperation(
  { set, name: 'reverse_elements', parameters: ['text'], result: 'text' },
  TOTAL,
);

/** `(text, separator)`. An empty separator stands between any two characters. */
export const SPLIT = prebuiltOperation({ set, name: 'split', parameters: ['text', 'text'], result: 'text' }, TOTAL);

/** `(list of texts, separator)`. NULLs are left out. */
export const JOIN = prebuiltOperation({
  set,
  name: 'join',
  parameters: ['text', 'text'],
  result: 'text',
  otherwise: tooLong,
});

/** `(entries)`: the same, if they make a map. */
export const CHECK_ENTRIES = prebuiltOperation({
  set,
  name: 'check_entries',
  parameters: ['text'],
  result: 'text',
  otherwise: ([entries]) => checkedEntries(String(entries)),
});
