import type { ColumnDefinition } from '../../ir/catalog.ts';
import type { Datum, Scalar } from '../../ir/scalar.ts';
import { familyOf } from '../../ir/types.ts';
import { nullViolation } from '../segments/encode.ts';
import { builderFor } from '../segments/group-builder.ts';
import type { NumberBuilder } from '../segments/number-builder.ts';
import { TextBuilder } from '../segments/text-builder.ts';
import type { Guess } from './guess.ts';
import type { QuickParser } from './quick-parser.ts';
import { QuickTexts } from './quick-texts.ts';
import type { Reading } from './reading.ts';

/** Few enough that their bytes stay in the cache while one column after another is read. */
export const BATCH_RECORDS = 256;

const MAX_REMEMBERED = 1 << 14;

type Builder = NumberBuilder | TextBuilder;

/** Turns the texts of one column into values, under the reading that its guess has arrived at. */
export class ColumnReader {
  /** Try this first. It is absent while each text still has something to tell the guess. */
  quick: QuickParser | undefined;
  private reading: Reading;
  private builder: Builder;
  /** Stands in the text for the start of an escape. */
  private escaper = -1;
  /** The values of recent texts that the quick parser declined. */
  private readonly remembered = new Map<string, Datum>();

  /** `onChange` is called when the values that were added so far turn out to be wrong. */
  constructor(
    private readonly column: Omit<ColumnDefinition, 'type'>,
    readonly guess: Guess,
    private readonly onChange: () => void,
  ) {
    this.reading = guess.reading;
    this.builder = builderFor(this.definition, BATCH_RECORDS);
  }

  get name(): string {
    return this.column.name;
  }

  get definition(): ColumnDefinition {
    return { ...this.column, type: this.guess.declared ?? this.reading.type };
  }

  /** Sends the values to a builder, or else to one whose values are to be discarded. */
  fill(builder?: Builder): void {
    this.builder = builder ?? builderFor(this.definition, BATCH_RECORDS);
    this.chooseParser();
  }

  discard(): void {
    this.builder.take();
  }

  /** Names the byte that keeps a text from being copied as it is. */
  escapeWith(byte: number): void {
    this.escaper = byte;
    this.chooseParser();
  }

  add(value: Scalar): void {
    if (value === null && this.column.notNull) throw nullViolation(this.definition);
    this.builder.add(value);
  }

  /** Adds a text. A blank one is NULL, unless the column is text. */
  addText(text: string): void {
    const isText = familyOf(this.reading.type) === 'text';
    if (text.trim() === '' && !(isText && this.guess.declared)) this.add(isText ? text : null);
    else this.add(this.remembered.get(text) ?? this.learn(text, isText));
  }

  /** Takes up the guess's reading, if that has changed. */
  follow(): void {
    if (this.guess.reading === this.reading) return;
    this.reading = this.guess.reading;
    this.remembered.clear();
    this.fill();
    this.onChange();
  }

  private learn(text: string, isText: boolean): Datum {
    const { guess, remembered } = this;
    const wasOpen = guess.isOpen;
    const value = guess.read(text);
    this.follow();
    if (guess.isOpen !== wasOpen) this.chooseParser();
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    if (!isText) remembered.set(text, value);
    return value;
  }

  private chooseParser(): void {
    const { builder, reading } = this;
    const { type } = reading;
    if (this.guess.isOpen) this.quick = undefined;
    else if (!(builder instanceof TextBuilder)) this.quick = reading.quick?.(builder);
    else this.quick = type.kind === 'varchar' ? new QuickTexts(builder, this.escaper, type.length) : undefined;
  }
}
