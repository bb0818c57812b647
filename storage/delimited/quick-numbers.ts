import { boundsOf, type SqlType } from '../../ir/types.ts';
import type { NumberBuilder } from '../segments/number-builder.ts';
import type { QuickParser } from './quick-parser.ts';

const ZERO = 0x30;
const MINUS = 0x2d;
const POINT = 0x2e;

/** Those that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/**
 * Reads `-123.45` as the integer 12345 and a count of decimals. If the integer and the power of ten are both exact,
 * one multiplication gives a decimal, and one division gives the correctly rounded double.
 */
export class QuickNumbers implements QuickParser {
  private readonly builder: NumberBuilder;
  private readonly isFloat: boolean;
  private readonly isReal: boolean;
  private readonly allowsPoint: boolean;
  private readonly scale: number;
  /** The greatest magnitude that is both safe and within the type. */
  private readonly limit: number;

  constructor(type: SqlType, builder: NumberBuilder) {
    this.builder = builder;
    this.isReal = type.kind === 'real';
    this.isFloat = this.isReal || type.kind === 'double';
    this.allowsPoint = this.isFloat || type.kind === 'decimal';
    this.scale = type.kind === 'decimal' ? type.scale : 0;
    this.limit = Math.min(Number(boundsOf(type).max), Number.MAX_SAFE_INTEGER);
  }

  add(bytes: Uint8Array, start: number, end: number): boolean {
    const first = bytes[start] === MINUS ? start + 1 : start;
    let digits = 0;
    let decimals = 0;
    for (let at = first; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 <= 9) digits = 10 * digits + digit;
      else if (bytes[at] === POINT && this.allowsPoint && decimals === 0 && at + 1 < end) decimals = end - at - 1;
      else return false;
    }
    const exponent = this.isFloat ? decimals : this.scale - decimals;
    if (first === end || exponent < 0 || exponent >= POWERS_OF_TEN.length || digits > this.limit) return false;
    const magnitude = this.isFloat ? digits / POWERS_OF_TEN[exponent] : digits * POWERS_OF_TEN[exponent];
    if (magnitude > this.limit) return false;
    const value = first === start ? magnitude : -magnitude;
    this.builder.addNumber(this.isReal ? Math.fround(value) : value);
    return true;
  }
}
