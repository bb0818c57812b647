import { type Datum, formatScalar } from '../../../ir/scalar.ts';
import { MILLIS_PER_DAY } from '../../../ir/types/sql-type.ts';
import { packInterval } from '../../../ir/types/time/interval.ts';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  DOUBLE,
  decimal,
  INTERVAL,
  MAX_DECIMAL_DIGITS,
  type SqlType,
  TIME,
  TIMESTAMP,
  VARCHAR,
} from '../../../ir/types.ts';
import { compactDatum } from '../../vectors/vector.ts';
import type { Cell, Sheet } from './workbook.ts';

type Value = NonNullable<Cell>;

const EPOCH_1900 = Date.UTC(1899, 11, 30);

/** Excel takes 1900 for a leap year, so the days before this one are numbered one too low. */
const PHANTOM_LEAP_DAY = 60;

/** The library cuts a day's fraction to milliseconds, and so may fall one short of a round time. */
const millisOf = (cell: Date): number => cell.getTime() + Number((cell.getTime() + 1) % 100 === 0);

/** The types and the SQL values of a sheet's cells. */
export class CellTyping {
  private readonly epoch: number;
  /** The types that a column may get, narrowest first, and the cells that each holds without loss. */
  private readonly types: readonly (readonly [SqlType, (cell: Value) => boolean])[];

  constructor({ dayZero, durations }: Sheet) {
    this.epoch = Date.parse(dayZero);
    const since = (test: (millis: number) => boolean) => (cell: Value) =>
      cell instanceof Date && test(millisOf(cell) - this.epoch);
    const isTime = since((millis) => millis >= 0 && millis < MILLIS_PER_DAY);
    this.types = [
      [BOOLEAN, (cell) => typeof cell === 'boolean'],
      [BIGINT, (cell) => (typeof cell === 'bigint' ? BigInt.asIntN(64, cell) === cell : Number.isSafeInteger(cell))],
      [DOUBLE, (cell) => typeof cell === 'number' || (typeof cell === 'bigint' && BigInt(Number(cell)) === cell)],
      [decimal(MAX_DECIMAL_DIGITS, 0), (cell) => typeof cell === 'bigint' || Number.isSafeInteger(cell)],
      [TIME, isTime],
      [INTERVAL, (cell) => isTime(cell) || (cell instanceof Date && durations.has(cell))],
      [DATE, since((millis) => millis % MILLIS_PER_DAY === 0)],
      [TIMESTAMP, since(() => true)],
    ];
  }

  /** The first type that holds all of some cells. */
  typeOf(cells: readonly Cell[]): SqlType {
    if (cells.every((cell) => cell === null)) return VARCHAR;
    return this.types.find(([, holds]) => cells.every((cell) => cell === null || holds(cell)))?.[0] ?? VARCHAR;
  }

  /** A cell's value in a type that holds it. */
  valueOf(cell: Value, type: SqlType): Datum {
    if (type.kind === 'varchar') return this.textOf(cell);
    if (!(cell instanceof Date)) return typeof cell === 'bigint' ? cell : Number(cell);
    const elapsed = millisOf(cell) - this.epoch;
    if (type.kind === 'time') return 1000 * elapsed;
    if (type.kind === 'interval') return packInterval({ months: 0, days: 0, micros: 1000n * BigInt(elapsed) });
    const isEarly =
      this.epoch === EPOCH_1900 && elapsed >= MILLIS_PER_DAY && elapsed < PHANTOM_LEAP_DAY * MILLIS_PER_DAY;
    const millis = millisOf(cell) + Number(isEarly) * MILLIS_PER_DAY;
    return type.kind === 'date' ? millis / MILLIS_PER_DAY : compactDatum(1000n * BigInt(millis));
  }

  textOf(cell: Value): string {
    if (!(cell instanceof Date)) return String(cell);
    const type = this.typeOf([cell]);
    return formatScalar(type, this.valueOf(cell, type));
  }
}
