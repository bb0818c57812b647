import { type ColumnChunk, type Page, pagesOf } from '../decode/pages.ts';
import { physicalValues } from '../decode/values.ts';
import type { Physical } from '../metadata/types.ts';

/**
 * A place in one leaf of a nested column. Each entry has two levels. Its *definition* counts the optional and repeated
 * fields on the leaf's path that are there, and its *repetition* tells which of the repeated ones has a new element:
 * 0 for a new row. Only an entry in which all are there has a value.
 */
export class LeafCursor {
  /** Both are -1 after the last entry. */
  definition = -1;
  repetition = -1;
  private readonly pages: Iterator<Page<ArrayLike<Physical>>>;
  private page: Page<ArrayLike<Physical>> | undefined;
  private entry = -1;
  private taken = 0;

  constructor(chunk: ColumnChunk) {
    this.pages = pagesOf(chunk, (values) => physicalValues(values, chunk));
    this.advance();
  }

  /** Takes the value of an entry that must have this definition, which is the leaf's highest. */
  take(definition: number): Physical {
    if (!this.page || this.definition !== definition) throw disagreement();
    const { values, codes } = this.page;
    const value = values[codes ? codes[this.taken] : this.taken];
    this.taken++;
    this.advance();
    return value;
  }

  /** Passes an entry that must have less than this definition. */
  skip(definition: number): void {
    if (!this.page || this.definition >= definition) throw disagreement();
    this.advance();
  }

  private advance(): void {
    for (this.entry++; this.entry >= (this.page?.count ?? 0); this.entry = this.taken = 0) {
      this.page = this.pages.next().value ?? undefined;
      if (this.page) continue;
      this.definition = this.repetition = -1;
      return;
    }
    this.definition = this.page?.definitionLevels[this.entry] ?? 0;
    this.repetition = this.page?.repetitionLevels[this.entry] ?? 0;
  }
}

export const disagreement = (): Error => new Error('the levels of a nested column contradict each other');
