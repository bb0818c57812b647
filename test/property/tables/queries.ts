import type { Choices } from '../choices.ts';
import { computedColumn, NARROW } from './computed.ts';
import { COMPARISONS, predicate } from './predicates.ts';
import type { Column, Table } from './table.ts';
import { BIGINT, BOOLEAN, KEY, MONEY, QUARTERS, WIDE } from './values.ts';

interface Source {
  readonly sql: string;
  readonly columns: readonly Column[];
  /** No more rows than this come out. */
  readonly rowBound: number;
}

/** Joins may multiply rows up to here, and results may be this long, or the tests would be slow. */
const MOST_JOINED = 1_200_000;
const MOST_FETCHED = 5000;

/** A query that filters, joins, groups and sorts. Its rows, and their order if it has one, are fully determined. */
export function randomQuery(choices: Choices, fact: Table, dimensions: readonly Table[]): string {
  let source = scan(fact, 'a');
  for (const alias of choices.some(0, 2, (index) => 'bc'[index])) {
    source = join(choices, source, scan(choices.pick(dimensions), alias));
  }
  const { columns: stored } = source;
  const computed = choices.some(0, 3, () => computedColumn(choices, stored));
  // Repeated, so that they are picked about as often as stored columns.
  const columns = [...stored, ...computed, ...computed, ...computed, ...computed];
  const filters = choices.some(0, 2, () =>
    choices.oneIn(8) ? membership(choices, stored, choices.pick(dimensions)) : predicate(choices, columns),
  );
  const from = `FROM ${source.sql}${filters.length > 0 ? ` WHERE ${filters.join(' AND ')}` : ''}`;
  const names = (least: number, most: number) => choices.some(least, most, () => choices.pick(columns).name);
  const aggregates = () => choices.some(1, 4, () => aggregate(choices, columns));
  const ordered = (select: string, outputs: readonly string[], rest: string) =>
    `${select} ${outputs.join(', ')} ${rest}${ordering(choices, outputs.length, source.rowBound > MOST_FETCHED)}`;
  return choices.either(
    () => `SELECT ${aggregates().join(', ')} ${from}`,
    () => ordered(choices.oneIn(5) ? 'SELECT DISTINCT' : 'SELECT', names(1, 4), from),
    () => {
      const keys = names(1, 3);
      const having = choices.maybe(5, () => ` HAVING count(*) > ${choices.below(4)}`);
      return ordered('SELECT', [...keys, ...aggregates()], `${from} GROUP BY ${keys.join(', ')}${having}`);
    },
    () =>
      `SELECT count(*), sum(n * n), sum(top) FROM (SELECT count(*) AS n, max(a.id) AS top ${from} GROUP BY ${names(1, 3).join(', ')}) AS g`,
    () => {
      const call = choices.pick(['rank()', 'dense_rank()', 'count(*)', 'sum(a.k)', 'min(a.j)']);
      const window = `${call} OVER (${choices.maybe(2, () => `PARTITION BY ${names(1, 2)} `)}ORDER BY ${names(1, 2)})`;
      return `SELECT count(n), sum(n), sum(n % 1000 * id) FROM (SELECT a.id, CAST(${window} AS BIGINT) AS n ${from}) AS w`;
    },
  );
}

function scan({ name, columns, rowCount }: Table, alias: string): Source {
  const qualified = columns.map((column) => ({ ...column, name: `${alias}.${column.name}` }));
  return { sql: `${name} AS ${alias}`, columns: qualified, rowBound: rowCount + 1 };
}

/** A column of each side, with the same name and so with values in common. */
function namesakes(choices: Choices, left: readonly Column[], right: readonly Column[]): [string, string] {
  const index = choices.below(left.length);
  return [left[index].name, right[index % right.length].name];
}

function join(choices: Choices, left: Source, right: Source): Source {
  const equality = () => namesakes(choices, left.columns, right.columns).join(' = ');
  const product = left.rowBound * right.rowBound;
  const byId = product > MOST_JOINED || choices.oneIn(2);
  const foreignKey = () => choices.pick(left.columns.filter(({ type }) => type === KEY)).name;
  const conditions = [
    byId ? `${foreignKey()} = ${right.columns[0].name}` : equality(),
    choices.maybe(6, equality),
    choices.maybe(6, () => namesakes(choices, left.columns, right.columns).join(` ${choices.pick(COMPARISONS)} `)),
    choices.maybe(4, () => predicate(choices, right.columns, 1)),
  ];
  const kind = choices.pick(['', '', '', '', 'LEFT ', 'RIGHT ', 'FULL ']);
  return {
    sql: `${left.sql} ${kind}JOIN ${right.sql} ON ${conditions.filter(Boolean).join(' AND ')}`,
    columns: [...left.columns, ...right.columns],
    rowBound: byId ? left.rowBound + right.rowBound : product,
  };
}

function membership(choices: Choices, outer: readonly Column[], table: Table): string {
  const inner = scan(table, 'z');
  const [probe, key] = namesakes(choices, outer, inner.columns);
  const rows = `FROM ${inner.sql} WHERE ${predicate(choices, inner.columns, 1)}`;
  const not = choices.maybe(2, () => 'NOT ');
  return choices.pick([
    `${probe} ${not}IN (SELECT ${key} ${rows})`,
    `${not}EXISTS (SELECT 1 ${rows} AND ${key} = ${probe})`,
  ]);
}

function aggregate(choices: Choices, columns: readonly Column[]): string {
  const { name, type } = choices.pick(columns);
  const options = ['count(*)', `count(${name})`, `count(DISTINCT ${name})`];
  if (type === BOOLEAN) options.push(`bool_and(${name})`, `bool_or(${name})`);
  else options.push(`min(${name})`, `max(${name})`);

  if ([...NARROW, BIGINT, MONEY, WIDE, QUARTERS].includes(type)) options.push(`sum(${name})`, `sum(${name})`);
  if (NARROW.includes(type))
    options.push(`avg(${name})`, `sum(CAST(${name} AS BIGINT) * a.k - a.id)`, `sum(${name} / 7 + ${name} % 5)`);
  return choices.pick(options) + choices.maybe(8, () => ` FILTER (WHERE ${predicate(choices, columns, 0)})`);
}

/** Sorts by every output, so that rows which tie are alike. */
function ordering(choices: Choices, outputCount: number, mustLimit: boolean): string {
  if (!mustLimit && !choices.oneIn(2)) return '';
  const first = choices.below(outputCount);
  const keys = Array.from({ length: outputCount }, (_, index) => {
    return `${((first + index) % outputCount) + 1}${choices.pick(['', ' DESC', ' NULLS FIRST', ' DESC NULLS LAST'])}`;
  });
  const limit = () =>
    ` LIMIT ${choices.pick([1, 10, 100, 1500])}${choices.maybe(4, () => ` OFFSET ${choices.below(2000)}`)}`;
  return ` ORDER BY ${keys.join(', ')}${choices.maybe(mustLimit ? 1 : 2, limit)}`;
}
