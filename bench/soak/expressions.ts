import type { Dice } from './dice.ts';
import type { SqlType } from './shapes.ts';
import type { Table } from './table.ts';

/** An expression. One that is `inexact` depends on the order of additions, so nothing is computed from it. */
export interface Term {
  readonly sql: string;
  readonly type: SqlType | 'inexact';
}

/** A table's column in a query. */
export interface Field extends Term {
  readonly name: string;
  readonly type: SqlType;
  readonly samples: readonly string[];
}

export const fieldsOf = ({ columns }: Table, alias: string): Field[] =>
  columns.map(({ name, type, samples }) => ({ name, type, samples, sql: `${alias}.${name}` }));

export const named = (fields: readonly Field[], ...names: string[]): Field[] =>
  fields.filter(({ name }) => names.includes(name));

const ofType = (fields: readonly Field[], ...types: SqlType[]) => fields.filter(({ type }) => types.includes(type));

export const comparison = (dice: Dice): string => dice.pick(['<', '<=', '>', '>=', '>=', '=', '<>']);

export function predicate(dice: Dice, fields: readonly Field[]): string {
  const { sql, type, samples } = dice.pick(dice.chance(25) ? named(fields, 'batch', 'shop') : fields);
  const sample = () => dice.pick(samples);
  const not = dice.chance(25) ? 'NOT ' : '';
  const [low, high] = [sample(), sample()];
  const pattern = () => dice.pick(['%1', '%23%', 'u1%', '%th', 'a rather%', '_o%', '%é/7%', '%1%2%']);
  return dice.oneOf(
    [8, () => `${sql} ${comparison(dice)} ${sample()}`],
    [3, () => `${sql} ${not}BETWEEN least(${low}, ${high}) AND greatest(${low}, ${high})`],
    [2, () => `${sql} ${not}IN (${dice.several(1, 8, sample).join(', ')})`],
    [1, () => `${sql} IS ${dice.pick(['', 'NOT '])}NULL`],
    [1, () => `${sql} IS ${not}DISTINCT FROM ${sample()}`],
    [1, () => `${sql} ${comparison(dice)} ${dice.pick(ofType(fields, type)).sql}`],
    [1, () => `${dice.pick(ofType(fields, 'INTEGER', 'BIGINT')).sql} % ${dice.pick([2, 3, 7, 100])} = 0`],
    [1, () => `${dice.pick(ofType(fields, 'VARCHAR')).sql} ${not}LIKE '${pattern()}'`],
    [3, () => `${not}(${predicate(dice, fields)} ${dice.pick(['OR', 'OR', 'AND'])} ${predicate(dice, fields)})`],
  );
}

/** Mostly a bare column, which is what the scans have special cases for. */
export function scalar(dice: Dice, fields: readonly Field[], field = dice.pick(fields)): Term {
  const { sql, type, samples } = field;
  const small = () => dice.pick(named(fields, 'kind', 'refund', 'delay', 'shop')).sql;
  const ofKind: Partial<Record<SqlType, () => Term>> = {
    INTEGER: () => ({ type, sql: `${sql} ${dice.pick(['/', '%'])} ${dice.pick([2, 10, 1000])}` }),
    BIGINT: () => ({ type, sql: `${small()}::BIGINT ${dice.pick(['+', '-', '*'])} ${small()}` }),
    'DECIMAL(12,2)': () => ({ type, sql: `${sql} * (${small()} % 10)` }),
    VARCHAR: () => ({ type, sql: dice.pick([`left(${sql}, 3)`, `right(${sql}, 2)`, `${sql} || '.'`]) }),
    DATE: () => ({ type: 'INTEGER', sql: `extract(${dice.pick(['year', 'month', 'dow'])} FROM ${sql})::INTEGER` }),
    TIMESTAMP: () => ({ type: 'DATE', sql: `${sql}::DATE` }),
  };
  return dice.oneOf<Term>(
    [15, () => field],
    [3, ofKind[type] ?? (() => field)],
    [1, () => ({ type, sql: `coalesce(${sql}, ${dice.pick(samples)})` })],
    [1, () => ({ type, sql: `CASE WHEN ${predicate(dice, fields)} THEN ${sql} ELSE ${dice.pick(samples)} END` })],
  );
}

/** Something to group or partition by, which is often clustered. */
export function groupKey(dice: Dice, fields: readonly Field[]): Term {
  const usual = dice.pick([named(fields, 'batch', 'shop'), named(fields, 'kind', 'place', 'sold', 'paid'), fields]);
  return scalar(dice, fields, dice.pick(usual));
}

/** A call of an aggregate that also serves as a window function. */
export function plainAggregate(dice: Dice, fields: readonly Field[]): Term {
  const measure = () => scalar(dice, fields, dice.pick(named(fields, 'refund', 'delay', 'kind', 'visitor', 'price')));
  const call = (name: string, { sql, type }: Term): Term => ({ sql: `${name}(${sql})`, type });
  return dice.oneOf<Term>(
    [2, () => ({ sql: 'count(*)', type: 'BIGINT' })],
    [1, () => ({ sql: `count(${dice.pick(fields).sql})`, type: 'BIGINT' })],
    [5, () => call('sum', measure())],
    [2, () => call(dice.pick(['min', 'max']), measure())],
    [2, () => call(dice.pick(['min', 'max']), scalar(dice, fields, dice.pick(fields.filter(isOrdinal))))],
  );
}

const isOrdinal = ({ type }: Term) => type !== 'BOOLEAN';

export function aggregate(dice: Dice, fields: readonly Field[]): Term {
  const among = (...names: string[]) => dice.pick(named(fields, ...names)).sql;
  const { sql, type } = dice.oneOf<Term>(
    [16, () => plainAggregate(dice, fields)],
    [1, () => ({ sql: `count(DISTINCT ${dice.pick(fields).sql})`, type: 'BIGINT' })],
    [1, () => ({ sql: `bool_${dice.pick(['and', 'or'])}(${among('paid')})`, type: 'BOOLEAN' })],
    [1, () => ({ sql: `sum(${among('reading')})`, type: 'inexact' })],
    [1, () => ({ sql: `avg(${among('reading', 'refund', 'delay', 'price')})`, type: 'inexact' })],
  );
  return { type, sql: dice.chance(8) ? `${sql} FILTER (WHERE ${predicate(dice, fields)})` : sql };
}

export const direction = (dice: Dice): string => dice.pick(['', '', ' DESC', ' NULLS FIRST', ' DESC NULLS LAST']);

/** A window function over one table. Where the order of peers would show, a unique key settles it. */
export function windowCall(dice: Dice, fields: readonly Field[]): Term {
  const partition = dice.chance(85) ? `PARTITION BY ${groupKey(dice, fields).sql} ` : '';
  const order = `ORDER BY ${dice.pick(fields).sql}${direction(dice)}`;
  const total = `${order}, ${dice.pick(named(fields, 'id', 'seq')).sql}`;
  const over = ({ sql, type }: Term, rest: string): Term => ({ type, sql: `${sql} OVER (${partition}${rest})` });
  const { sql, type } = dice.pick(fields);
  const frame = `ROWS BETWEEN ${dice.pick([0, 1, 9, 70])} PRECEDING AND ${dice.pick([0, 2, 40])} FOLLOWING`;
  return dice.oneOf(
    [2, () => over({ sql: dice.pick(['rank()', 'dense_rank()']), type: 'BIGINT' }, order)],
    [2, () => over({ sql: dice.pick(['row_number()', 'ntile(7)']), type: 'BIGINT' }, total)],
    [2, () => over({ sql: `${dice.pick(['lag', 'lead'])}(${sql}, ${dice.pick([1, 3, 2000])})`, type }, total)],
    [1, () => over({ sql: `${dice.pick(['first', 'last'])}_value(${sql})`, type }, `${total} ${frame}`)],
    [4, () => over(plainAggregate(dice, fields), dice.pick(['', order, `${total} ${frame}`]))],
  );
}
