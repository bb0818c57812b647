import { familyOf } from '../../../ir/types.ts';
import { faultOf } from '../files/faults.ts';
import { declaredReadings } from './inference/readings.ts';
import { TypeInference } from './inference/type-inference.ts';
import type { TextTable } from './text-table.ts';

// Columns are read one after another, so by the time that a value fails, the rest of its row is in the table. Under
// `ignore_errors`, records are therefore checked before they are read, in all their columns, whichever the query names.

/** Tells what is wrong with a column's next value, if anything is. */
export type ValueCheck = (text: string | null) => string | undefined;

/** The check for a column. One whose type is guessed needs none, as that widens to hold any value. */
export function valueCheckFor(textTable: TextTable, name: string): ValueCheck | undefined {
  const { type, notNull } = textTable.declarationOf(name) ?? {};
  if (!type || (type.kind === 'varchar' && type.length === undefined && !notNull)) return undefined;
  const guess = new TypeInference(declaredReadings(type, textTable.options), type);
  return (text) => {
    const isNull = text === null || (familyOf(type) !== 'text' && text.trim() === '');
    const fault = isNull ? (notNull ? 'it cannot be NULL' : undefined) : faultOf(() => guess.read(text));
    return fault && `column "${name}": ${fault}`;
  };
}

const LINES_NAMED = 5;

/** Counts the records to which one thing has happened, for a notice. */
export class Tally {
  private count = 0;
  private readonly lines: number[] = [];
  private first = '';

  add(line: number, describe: () => string): void {
    if (this.count++ === 0) this.first = describe();
    if (this.lines.length < LINES_NAMED && this.lines.at(-1) !== line) this.lines.push(line);
  }

  /** Such as `skipped 2 remarks, on lines 4 ("# moved"), 9`. */
  describe(verb: string, noun: string, advice?: string): string | undefined {
    const { count, first } = this;
    if (count === 0) return undefined;
    const [line, ...others] = this.lines;
    const places = [`${line} (${first})`, ...others, ...(count > LINES_NAMED ? ['…'] : [])].join(', ');
    const notice = `${verb} ${count} ${noun}${count > 1 ? 's' : ''}, on line${others.length > 0 ? 's' : ''} ${places}`;
    return advice ? `${notice}; ${advice}` : notice;
  }
}
