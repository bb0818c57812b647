import { boundsOf, type SqlType } from '../../ir/types.ts';
import type { NumberBuilder } from '../segments/number-builder.ts';
import { digitsAt } from './digits.ts';
import type { FieldBytes, QuickParser } from './quick-parser.ts';

const MINUS = 0x2d;
const ZERO = 0x30;
const MAX_LENGTH = 64;

/** How a column's numbers are written. */
interface Spelling {
  /** The byte that separates the decimals. */
  readonly point: number;
  /** Whether `007` is a number. */
  readonly allowsZeros: boolean;
}

/** Those that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** A larger number may be meant exactly, so its reading decides whether it may be rounded. */
const MAX_ROUNDED_WHOLE = 1e13;

/** The greatest magnitude that is both safe and within a type. */
const limitOf = (type: SqlType): number => Math.min(Number(boundsOf(type).max), Number.MAX_SAFE_INTEGER);

/** Reads `-123`. */
export class QuickIntegers implements QuickParser {
  private readonly builder: NumberBuilder;
  private readonly limit: number;
  private readonly spelling: Spelling;

  constructor(builder: NumberBuilder, type: SqlType, spelling: Spelling) {
    this.builder = builder;
    this.spelling = spelling;
    this.limit = limitOf(type);
  }

  add({ bytes, view }: FieldBytes, start: number, end: number): boolean {
    const first = bytes[start] === MINUS ? start + 1 : start;
    const magnitude = first < end ? digitsAt(view, first, end) : -1;
    if (magnitude < 0 || magnitude > this.limit) return false;
    if (bytes[first] === ZERO && end - first > 1 && !this.spelling.allowsZeros) return false;
    this.builder.addNumber(first === start ? magnitude : 0 - magnitude);
    return true;
  }
}

/**
 * Reads `-123.45` as the integer 12345 and a count of decimals. If the integer and the power of ten are both exact,
 * one multiplication gives a DECIMAL, and one division gives the correctly rounded DOUBLE.
 */
export class QuickFractions implements QuickParser {
  private readonly builder: NumberBuilder;
  private readonly isReal: boolean;
  /** Absent for floats. */
  private readonly scale: number | undefined;
  private readonly limit: number;
  private readonly spelling: Spelling;

  constructor(builder: NumberBuilder, type: SqlType, spelling: Spelling) {
    this.builder = builder;
    this.spelling = spelling;
    this.isReal = type.kind === 'real';
    this.scale = type.kind === 'decimal' ? type.scale : undefined;
    this.limit = limitOf(type);
  }

  add({ bytes, view }: FieldBytes, start: number, end: number): boolean {
    const { scale, spelling } = this;
    const first = bytes[start] === MINUS ? start + 1 : start;
    let point = end - 2;
    while (point > first && bytes[point] !== spelling.point) point--;
    const decimals = point > first ? end - point - 1 : 0;
    const exponent = scale === undefined ? decimals : scale - decimals;
    if (
      first >= end ||
      end - first > MAX_LENGTH ||
      exponent < 0 ||
      Math.max(exponent, decimals) >= POWERS_OF_TEN.length
    )
      return false;
    const wholeEnd = decimals > 0 ? point : end;
    if (bytes[first] === ZERO && wholeEnd - first > 1 && !spelling.allowsZeros) return false;
    const whole = digitsAt(view, first, wholeEnd);
    const fraction = decimals > 0 ? digitsAt(view, point + 1, end) : 0;
    const digits = whole * POWERS_OF_TEN[decimals] + fraction;
    const magnitude = scale === undefined ? digits / POWERS_OF_TEN[exponent] : digits * POWERS_OF_TEN[exponent];
    if (whole < 0 || fraction < 0) return false;
    if (digits > this.limit || magnitude > this.limit) {
      // Programs print doubles with up to 17 digits, which the host's parser rounds correctly.
      if (scale !== undefined || this.isReal || whole >= MAX_ROUNDED_WHOLE) return false;
      const text: string = Reflect.apply(String.fromCharCode, null, bytes.subarray(start, end));
      this.builder.addNumber(Number(text.replace(',', '.')));
      return true;
    }
    const value = first === start ? magnitude : -magnitude;
    if (scale !== undefined) this.builder.addNumber(value + 0);
    else this.builder.addNumber(this.isReal ? Math.fround(value) : value);
    return true;
  }
}
