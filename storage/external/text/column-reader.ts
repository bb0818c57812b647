import type { ColumnDefinition } from '../../../ir/catalog.ts';
import type { Datum, Scalar } from '../../../ir/scalar.ts';
import { familyOf } from '../../../ir/types.ts';
import { nullViolation } from '../../internal/segments/encode.ts';
import { DECLINED, NULL_FIELD, type StagedText, TEXT } from '../../kernels/text.ts';
import { typeOfShaped } from '../json/shape.ts';
import { type ColumnSink, DISCARD } from './column-sink.ts';
import type { Reading } from './inference/reading.ts';
import type { TypeInference } from './inference/type-inference.ts';
import { type Escapes, quickNulls, quickTexts } from './quick-parser.ts';

/** Parsed texts are remembered, as dates and amounts repeat. This holds every day of over forty years. */
const MAX_REMEMBERED = 1 << 14;
/** Ordinary numbers and timestamps are shorter. With `MAX_REMEMBERED`, this bounds the memory. */
const MAX_REMEMBERED_LENGTH = 64;

/** The fields of one column in a batch of records. */
export interface TextFields {
  readonly text: StagedText;
  readonly count: number;
  /** Sets the spans that a quick parser takes. */
  locate(): void;
  /** Adds a field that no quick parser has taken. */
  addSlowly(row: number): void;
}

/** Turns the texts of one column into values, under the reading that its guess has arrived at. */
export class ColumnReader {
  /** It takes only NULLs while each text still has something to tell the guess. */
  private quick = quickNulls;
  private reading: Reading;
  private sink = DISCARD;
  private escapes: Escapes = { escaper: -1, isJson: false };
  /** The values of recent texts that the quick parser declined. */
  private readonly remembered = new Map<string, Datum>();

  /** `onChange` is called when the values that were added so far turn out to be wrong. */
  constructor(
    private readonly column: Omit<ColumnDefinition, 'type'>,
    readonly guess: TypeInference,
    private readonly onChange: () => void,
  ) {
    this.reading = guess.reading;
  }

  get name(): string {
    return this.column.name;
  }

  get definition(): ColumnDefinition {
    const { declared, shape } = this.guess;
    return { ...this.column, type: declared ?? (typeof shape === 'object' ? typeOfShaped(shape) : this.reading.type) };
  }

  /** Sends the values to a sink from now on. */
  fill(sink: ColumnSink): void {
    this.sink = sink;
    this.chooseParser();
  }

  escapeWith(escapes: Escapes): void {
    this.escapes = escapes;
    this.chooseParser();
  }

  /** Adds a batch: the ranges that the quick parser takes at once, and the fields between them one by one. */
  addFields(fields: TextFields): void {
    const { text, count } = fields;
    for (let row = 0; row < count; ) {
      const { quick, reading } = this;
      fields.locate();
      if (this.column.notNull) declineNulls(text, count);
      const takesAll = quick(text, row, count) === 0;
      while (row < count && this.quick === quick && this.reading === reading) {
        let end = takesAll ? count : row;
        while (end < count && text.words[TEXT.spans / 4 + 2 * end] !== DECLINED) end++;
        if (end === row) fields.addSlowly(end++);
        else this.sink.addParsed(text, row, end);
        row = end;
      }
    }
  }

  add(value: Scalar): void {
    if (value === null && this.column.notNull) throw nullViolation(this.definition);
    this.sink.add(value);
  }

  addRepeated(value: Scalar, count: number): void {
    if (value === null && !this.column.notNull) this.sink.addNulls(count);
    else for (let i = 0; i < count; i++) this.add(value);
  }

  /** Adds a text. A blank one, or a marker of NULL, is NULL unless the column is text. */
  addText(text: string, isMarker = false): void {
    const isText = familyOf(this.reading.type) === 'text';
    if ((isMarker || text.trim() === '') && !(isText && this.guess.declared)) this.add(isText ? text : null);
    else this.add(this.remembered.get(text) ?? this.learn(text, isText));
  }

  /** Takes up the guess's reading, if that has changed. */
  follow(): void {
    if (this.guess.reading === this.reading) return;
    this.reading = this.guess.reading;
    this.remembered.clear();
    this.fill(DISCARD);
    this.onChange();
  }

  private learn(text: string, isText: boolean): Datum {
    const { guess, remembered } = this;
    const wasOpen = guess.isOpen;
    const value = guess.read(text);
    this.follow();
    if (guess.isOpen !== wasOpen) this.chooseParser();
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    if (!isText && text.length <= MAX_REMEMBERED_LENGTH) remembered.set(text, value);
    return value;
  }

  private chooseParser(): void {
    const { type, quick = quickNulls } = this.reading;
    if (this.guess.isOpen) this.quick = quickNulls;
    else this.quick = type.kind === 'varchar' ? quickTexts(this.escapes, type.length) : quick;
  }
}

/** Leaves the NULLs to the slow path, which refuses them. */
function declineNulls({ words }: StagedText, count: number): void {
  for (let span = TEXT.spans / 4; span < TEXT.spans / 4 + 2 * count; span += 2)
    if (words[span] === NULL_FIELD) words[span] = DECLINED;
}
