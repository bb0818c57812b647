import { isInteger } from '../../../../ir/functions/typing/type-classes.ts';
import { excerpt } from '../../../../ir/types/invalid.ts';
import type { TextInput } from '../load.ts';
import { conventionsShownBy, type GuessedColumn, leaveAsText, likelyReading, settleAmbiguity } from './ambiguities.ts';
import { FileEvidence } from './evidence.ts';
import { type FormatHint, type Reading, spelledOption } from './reading.ts';
import type { TypeInference } from './type-inference.ts';

/** Whole numbers with groups of digits may as well be telephone numbers or lists. */
const mayBeCodes = ({ declared, reading: { isGrouped, type } }: TypeInference): boolean =>
  !declared && isGrouped === true && (type.kind === 'decimal' ? type.scale === 0 : isInteger(type));

/**
 * Decides the decimal separator and the order of dates in each column of some files, once these have been read. A column
 * has one reading for all files, so it stays text if one of them, read alone, would mean other values.
 */
export class Conventions {
  /** Those of the files that have been read, by their places. */
  readonly delimiters = new Map<number, string | undefined>();
  private readonly evidence: Promise<FileEvidence>[] = [];
  /** The columns whose values had two readings. A notice has told of each that took the less usual one. */
  private readonly doubted = new Set<TypeInference>();

  constructor(private readonly input: TextInput) {}

  async settle(columns: readonly GuessedColumn[]): Promise<void> {
    const { sources, textTable, notify } = this.input;
    // COPY reads all the columns of a file, so all their values count.
    const shown = textTable.filled && sources.length === 1 ? conventionsShownBy(columns) : undefined;
    for (const column of columns) {
      const { guess } = column;
      const isOpen = guess.ambiguity !== undefined;
      const first = { name: sources[0].name, delimiter: this.delimiters.get(0), shown };
      const file = isOpen && !shown ? await this.evidenceAt(await this.firstInDoubt(column)) : first;
      const reading = guess.ambiguity
        ? likelyReading(guess.ambiguity, file)
        : guess.provenConvention() && guess.reading;
      const convention = reading && !this.isPlain(reading) ? reading.convention : undefined;
      const conflict = convention && sources.length > 1 ? await this.conflictWith(column, convention) : undefined;
      if (conflict) leaveAsText(guess, conflict, 'read the files apart', notify);
      else settleAmbiguity(column, file, notify);
      if (isOpen) this.doubted.add(guess);
      if (mayBeCodes(guess) && !this.doubted.has(guess) && !textTable.options.thousands)
        notify(
          `${file.name}: column "${column.name}" has groups of digits, which were read as thousands; the option types can keep them text`,
        );
    }
  }

  /** Between commas, and in JSON, `1.234` means what it does in SQL. */
  private isPlain({ convention, isGrouped }: Reading): boolean {
    return (
      convention?.value === '.' && !isGrouped && [...this.delimiters.values()].every((each) => (each || ',') === ',')
    );
  }

  /** The place of the first file whose sample leaves a column open. */
  private async firstInDoubt({ name }: GuessedColumn): Promise<number> {
    for (const place of this.places) if ((await this.evidenceAt(place)).guessAt(name)?.ambiguity) return place;
    return 0;
  }

  /** Describes a file that cannot be taken to follow a convention. One that shows none follows those with its delimiter. */
  private async conflictWith({ name, guess }: GuessedColumn, convention: FormatHint): Promise<string | undefined> {
    const files: FileEvidence[] = [];
    for (const place of this.places) files.push(await this.evidenceAt(place));
    const hasOneDelimiter = new Set(files.flatMap(({ delimiter }) => delimiter || [])).size <= 1;
    const rivals = guess.conventions.filter((value) => value !== convention.value);
    let follower: string | undefined;
    for (const file of files) {
      const mayDiffer =
        convention.option === 'decimal_separator' && (file.delimiter === ';') !== (convention.value === ',');
      if (!hasOneDelimiter || mayDiffer || rivals.some((value) => file.shown.has(value))) await file.complete(name);
      const ambiguity = file.guessAt(name)?.ambiguity;
      if (!ambiguity) continue;
      const own = likelyReading(ambiguity, file)?.convention?.value;
      if (own === convention.value) continue;
      const doubt = `${file.name}: column "${name}" has values such as ${excerpt(ambiguity.text)}`;
      const isKin =
        hasOneDelimiter ||
        files.some((other) => other.delimiter === file.delimiter && other.shown.has(convention.value));
      if (own || !isKin) return `${doubt}, which need not follow ${spelledOption(convention)} as other files do`;
      follower ??= doubt;
    }
    if (follower) this.input.notify(`${follower}; ${spelledOption(convention)} was assumed, as in other files`);
    return undefined;
  }

  private get places(): number[] {
    return [...this.delimiters.keys()].sort((a, b) => a - b);
  }

  private evidenceAt(place: number): Promise<FileEvidence> {
    this.evidence[place] ??= FileEvidence.of(this.input, place, this.delimiters.get(place));
    return this.evidence[place];
  }
}
