import { SinterError } from '../../../../ir/errors.ts';
import { excerpt } from '../../../../ir/types/invalid.ts';
import type { Notify } from '../../files/faults.ts';
import { type Reading, spelledOption } from './reading.ts';
import { AS_TEXT } from './readings.ts';
import { reasonForText } from './text-reasons.ts';
import type { Ambiguity, TypeInference } from './type-inference.ts';

/** What is known about a file besides the values of one column. */
export interface FileCircumstances {
  readonly name: string;
  readonly delimiter?: string;
  /** The conventions that its other columns have proved. */
  readonly shown?: ReadonlySet<string>;
}

export interface GuessedColumn {
  readonly name: string;
  readonly guess: TypeInference;
}

export const conventionsShownBy = (columns: readonly GuessedColumn[]): Set<string> =>
  new Set(columns.flatMap(({ guess }) => guess.provenConvention() ?? []));

/** Another column may show the file's convention, or the delimiter suggest it. */
export function likelyReading(ambiguity: Ambiguity, { shown, delimiter }: FileCircumstances): Reading | undefined {
  const followed = ambiguity.rivals.filter(({ convention }) => shown?.has(convention?.value ?? ''));
  return followed.length === 1 ? followed[0] : usualReading(ambiguity, delimiter);
}

/** Ends an ambiguity that all of a column has left open, such as whether `03/04/2021` is in March. */
export function settleAmbiguity({ name, guess }: GuessedColumn, file: FileCircumstances, notify: Notify): void {
  const { ambiguity } = guess;
  const column = `${file.name}: column "${name}"`;
  const reason = reasonForText(guess);
  if (reason) notify(`${column} is text because of ${reason}`);
  if (!ambiguity) return;
  const winner = likelyReading(ambiguity, file);
  const choices = ambiguity.rivals.flatMap(({ convention }) => (convention ? spelledOption(convention) : []));
  const doubt = `${column} has values such as ${excerpt(ambiguity.text)}, which can be read in two ways`;
  if (winner) {
    guess.keep(({ convention }) => !convention || convention.value === winner.convention?.value);
    const isPlain = winner.convention?.value === '.' && !winner.isGrouped;
    if (!isPlain) notify(`${doubt}; ${choices[ambiguity.rivals.indexOf(winner)]} was assumed`);
  } else leaveAsText(guess, doubt, `set ${choices.join(' or ')}`, notify);
}

/** A column that has been given a type fails instead. */
export function leaveAsText(guess: TypeInference, doubt: string, advice: string, notify: Notify): void {
  if (guess.declared) throw new SinterError('INVALID_FILE', `${doubt}; ${advice}`);
  guess.keep((reading) => reading === AS_TEXT);
  notify(`${doubt}, so it stays text; ${advice}`);
}

/** Semicolons separate fields where commas separate decimals. Thousands are assumed only as in `"1,234"`. */
function usualReading({ rivals }: Ambiguity, delimiter: string | undefined): Reading | undefined {
  const usual = rivals.find(({ convention }) => convention?.value === (delimiter === ';' ? ',' : '.'));
  return usual?.isGrouped && delimiter !== ',' ? undefined : usual;
}
