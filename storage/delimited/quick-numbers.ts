import { boundsOf, type SqlType } from '../../ir/types.ts';
import type { NumberBuilder } from '../segments/number-builder.ts';
import { digitsAt } from './digits.ts';
import type { FieldBytes, QuickParser } from './quick-parser.ts';

const MINUS = 0x2d;
const POINT = 0x2e;

/** Those that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** The greatest magnitude that is both safe and within a type. */
const limitOf = (type: SqlType): number => Math.min(Number(boundsOf(type).max), Number.MAX_SAFE_INTEGER);

/** Reads `-123`. */
export class QuickIntegers implements QuickParser {
  private readonly builder: NumberBuilder;
  private readonly limit: number;

  constructor(builder: NumberBuilder, type: SqlType) {
    this.builder = builder;
    this.limit = limitOf(type);
  }

  add({ bytes, view }: FieldBytes, start: number, end: number): boolean {
    const first = bytes[start] === MINUS ? start + 1 : start;
    const magnitude = first < end ? digitsAt(view, first, end) : -1;
    if (magnitude < 0 || magnitude > this.limit) return false;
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

  constructor(builder: NumberBuilder, type: SqlType) {
    this.builder = builder;
    this.isReal = type.kind === 'real';
    this.scale = type.kind === 'decimal' ? type.scale : undefined;
    this.limit = limitOf(type);
  }

  add({ bytes, view }: FieldBytes, start: number, end: number): boolean {
    const { scale } = this;
    const first = bytes[start] === MINUS ? start + 1 : start;
    let point = end - 2;
    while (point > first && bytes[point] !== POINT) point--;
    const decimals = point > first ? end - point - 1 : 0;
    const exponent = scale === undefined ? decimals : scale - decimals;
    if (first >= end || exponent < 0 || Math.max(exponent, decimals) >= POWERS_OF_TEN.length) return false;
    const whole = digitsAt(view, first, decimals > 0 ? point : end);
    const fraction = decimals > 0 ? digitsAt(view, point + 1, end) : 0;
    const digits = whole * POWERS_OF_TEN[decimals] + fraction;
    const magnitude = scale === undefined ? digits / POWERS_OF_TEN[exponent] : digits * POWERS_OF_TEN[exponent];
    if (whole < 0 || fraction < 0 || digits > this.limit || magnitude > this.limit) return false;
    const value = first === start ? magnitude : -magnitude;
    if (scale !== undefined) this.builder.addNumber(value + 0);
    else this.builder.addNumber(this.isReal ? Math.fround(value) : value);
    return true;
  }
}
