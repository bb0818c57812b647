import type { Choices } from '../choices.ts';
import { predicate } from './predicates.ts';
import type { Column } from './table.ts';
import {
  BIGINT,
  DATE,
  INTEGER,
  KEY,
  literal,
  MONEY,
  QUARTERS,
  SMALLINT,
  TEXT,
  type ValueType,
  WIDE,
} from './values.ts';

/** The types whose products fit a BIGINT. */
export const NARROW = [KEY, INTEGER, SMALLINT];

/** An expression that a query can use like a column. None can overflow, though many come close. */
export function computedColumn(choices: Choices, columns: readonly Column[]): Column {
  const of = (...types: ValueType[]) => choices.pick(columns.filter(({ type }) => types.includes(type)));
  const derive = (from: Column, write: (name: string) => string, type = from.type): Column => ({
    name: write(from.name),
    type,
    values: from.values,
  });
  const operator = () => choices.pick(['+', '-', '*']);
  const any = choices.pick(columns);
  const other = () => (choices.oneIn(3) ? literal(any.type, any.type.domain(choices)()) : of(any.type).name);
  return choices.either(
    () => derive(of(...NARROW), (x) => `(CAST(${x} AS BIGINT) ${operator()} ${of(...NARROW).name})`, BIGINT),
    () => derive(of(KEY), (x) => `(${x} % 2000 ${operator()} ${choices.pick([1, 100, 255, 32_767, 65_536])})`),
    () =>
      derive(of(INTEGER, BIGINT), (x) => `(${x} ${choices.pick(['/', '%', '&'])} ${choices.pick([2, 7, 256, -3])})`),
    () => derive(of(MONEY), (x) => `(CAST(${x} AS DECIMAL(24,2)) ${operator()} ${of(...NARROW).name})`, WIDE),
    () => derive(of(QUARTERS), (x) => `(${x} ${choices.pick(['+', '-'])} ${of(QUARTERS, SMALLINT).name})`),
    () => derive(any, (x) => `${choices.pick(['coalesce', 'nullif', 'greatest', 'least'])}(${x}, ${other()})`),
    () => derive(any, (x) => `CASE WHEN ${predicate(choices, columns, 1)} THEN ${x} ELSE ${other()} END`),
    () => derive(of(TEXT), (x) => choices.pick([`substr(${x}, 1, 2)`, `(${x} || ${of(TEXT).name})`])),
    () => ({ name: `CAST(length(${of(TEXT).name}) AS INTEGER)`, type: KEY, values: ['0', '1', '3', '20'] }),
    () => ({
      name: `CAST(extract(${choices.pick(['year', 'month', 'day'])} FROM ${of(DATE).name}) AS INTEGER)`,
      type: KEY,
      values: ['1', '12', '1970', '9999'],
    }),
  );
}
