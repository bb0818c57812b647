import { SinterError } from '../../../ir/errors.ts';
import { excerpt } from '../../../ir/types/invalid.ts';
import type { Notify } from '../interchange/source.ts';
import type { Reading } from './reading.ts';
import { AS_TEXT } from './readings.ts';
import { reasonForText } from './text-reasons.ts';
import type { Ambiguity, TypeInference } from './type-inference.ts';

/** What is known about the files besides their values. */
export interface FileCircumstances {
  readonly name: string;
  readonly delimiter: string | undefined;
  readonly notify: Notify;
}

interface GuessedColumn {
  readonly name: string;
  readonly guess: TypeInference;
}

/**
 * Ends the ambiguities that a whole file has left open, such as whether `03/04/2021` is in March. Another column may
 * show the file's convention, or the delimiter suggest it. If not, the column stays text, or fails if it has a type.
 */
export function settleAmbiguities(
  columns: readonly GuessedColumn[],
  { name: file, delimiter, notify }: FileCircumstances,
): void {
  const shown = new Set(columns.flatMap(({ guess }) => guess.provenConvention() ?? []));
  for (const { name, guess } of columns) {
    const { ambiguity } = guess;
    const column = `${file}: column "${name}"`;
    const reason = reasonForText(guess);
    if (reason) notify(`${column} is text because of ${reason}`);
    if (!ambiguity) continue;
    const followed = ambiguity.rivals.filter(({ convention }) => shown.has(convention?.value ?? ''));
    const winner = followed.length === 1 ? followed[0] : usualReading(ambiguity, delimiter);
    const choices = ambiguity.rivals.map(({ convention }) => `${convention?.option} = '${convention?.value}'`);
    const doubt = `${column} has values such as ${excerpt(ambiguity.text)}, which can be read in two ways`;
    if (winner) {
      guess.keep(({ convention }) => !convention || convention.value === winner.convention?.value);
      const isPlain = winner.convention?.value === '.' && !winner.isGrouped;
      if (!isPlain) notify(`${doubt}; ${choices[ambiguity.rivals.indexOf(winner)]} was assumed`);
    } else if (guess.declared) throw new SinterError('INVALID_FILE', `${doubt}; set ${choices.join(' or ')}`);
    else {
      guess.keep((reading) => reading === AS_TEXT);
      notify(`${doubt}, so it stays text; set ${choices.join(' or ')}`);
    }
  }
}

/** Semicolons separate fields where commas separate decimals. Thousands are assumed only as in `"1,234"`. */
function usualReading({ rivals }: Ambiguity, delimiter: string | undefined): Reading | undefined {
  const usual = rivals.find(({ convention }) => convention?.value === (delimiter === ';' ? ',' : '.'));
  return usual?.isGrouped && delimiter !== ',' ? undefined : usual;
}
