import type { ColumnDefinition } from '../../ir/catalog.ts';
import { SinterError } from '../../ir/errors.ts';
import { excerpt } from '../../ir/functions/forms/invalid.ts';
import { parseScalar } from '../../ir/functions/text-form.ts';
import { isInteger, isNumber } from '../../ir/functions/typing/type-classes.ts';
import { familyOf, type SqlType } from '../../ir/types.ts';
import { nullViolation } from '../segments/encode.ts';
import type { NumberBuilder } from '../segments/number-builder.ts';
import { TextBuilder } from '../segments/text-builder.ts';
import { decodeText } from '../utf8.ts';
import type { Dialect } from './dialect.ts';
import type { Fault } from './fault.ts';
import { QuickDates } from './quick-dates.ts';
import { QuickFractions, QuickIntegers } from './quick-numbers.ts';
import type { FieldBytes, QuickParser } from './quick-parser.ts';
import { QuickTexts } from './quick-texts.ts';
import type { Tokeniser } from './tokeniser.ts';

type Builder = NumberBuilder | TextBuilder;

function quickParserFor(type: SqlType, builder: Builder, { quote }: Dialect): QuickParser | undefined {
  if (builder instanceof TextBuilder) {
    return type.kind === 'varchar' ? new QuickTexts(builder, quote, type.length) : undefined;
  }
  if (isInteger(type)) return new QuickIntegers(builder, type);
  if (isNumber(type)) return new QuickFractions(builder, type);
  const hasTime = type.kind === 'timestamp' || type.kind === 'timestamptz';
  return hasTime || type.kind === 'date' ? new QuickDates(builder, hasTime) : undefined;
}

const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

function checkedText(bytes: Uint8Array): string {
  try {
    if (!bytes.includes(0)) return strictDecoder.decode(bytes);
  } catch {
    const reason = `${excerpt(decodeText(bytes))} is not valid UTF-8; save the file as UTF-8`;
    throw new SinterError('INVALID_FILE', reason);
  }
  throw new SinterError('INVALID_FILE', 'the field holds a zero byte; is the file binary, or UTF-16 with no mark?');
}

/** Turns one field of each record into a column's values. */
export class FieldReader {
  private readonly field: number;
  private readonly column: ColumnDefinition;
  private readonly builder: Builder;
  private readonly dialect: Dialect;
  private readonly quick: QuickParser | undefined;

  constructor(field: number, column: ColumnDefinition, builder: Builder, dialect: Dialect) {
    this.field = field;
    this.column = column;
    this.builder = builder;
    this.dialect = dialect;
    this.quick = quickParserFor(column.type, builder, dialect);
  }

  /** Reads the first `count` records of a batch, or as far as a fault. */
  read(source: FieldBytes, { bounds, stride, lines }: Tokeniser, count: number): Fault | undefined {
    const { field, quick } = this;
    const { bytes } = source;
    const { quote, nullBytes } = this.dialect;
    let record = 0;
    try {
      for (let at = field; record < count; record++, at += stride) {
        const quotes = Number(bytes[bounds[at]] === quote);
        const start = bounds[at] + quotes;
        const end = bounds[at + 1] - 1 - quotes;
        if (quotes === 0 && spells(nullBytes, bytes, start, end)) this.addNull();
        else if (!quick?.add(source, start, end)) this.addSlowly(bytes.subarray(start, end), quotes > 0);
      }
      return undefined;
    } catch (error) {
      if (!(error instanceof SinterError)) throw error;
      return { code: error.code, reason: error.message, line: lines[record], field };
    }
  }

  private addNull(): void {
    if (this.column.notNull) throw nullViolation(this.column);
    this.builder.addNull();
  }

  private addSlowly(bytes: Uint8Array, quoted: boolean): void {
    const { type } = this.column;
    const text = bytes.length > 0 ? checkedText(bytes) : '';
    if (familyOf(type) !== 'text' && text.trim() === '') this.addNull();
    else this.builder.addDatum(parseScalar(type, quoted ? text.replaceAll('""', '"') : text));
  }
}

function spells(word: Uint8Array, bytes: Uint8Array, start: number, end: number): boolean {
  for (let i = 0; i < word.length; i++) if (bytes[start + i] !== word[i]) return false;
  return end - start === word.length;
}
