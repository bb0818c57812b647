import { expand, expression } from './expressions.ts';
import { columnsOf, flat, type Kind, type Scope, type Term } from './scope.ts';
import { AGGREGATES } from './templates.ts';

/** An aggregate over outer columns alone would belong to the outer query. */
const local = (scope: Scope): Scope => ({ ...flat(scope), outer: [] });

/** An aggregate call, followed by `over` if it is to be a window function. */
function call(scope: Scope, kind: Kind, over: string): string {
  const plain = { ...scope, terms: columnsOf(scope) };
  const filter = scope.choices.maybe(6, () => ` FILTER (WHERE ${expression(plain, 'bool', 1)})`);
  return expand(scope, scope.choices.pick(AGGREGATES[kind]), 1).replace('@', () => filter + over);
}

/** An aggregate of the scope's rows. */
export function aggregate(scope: Scope, kind: Kind): Term {
  const rows = local(scope);
  if (!scope.choices.oneIn(4)) return { kind, sql: call(rows, kind, '') };
  if (kind === 'text') {
    const text = expression(rows, 'text', 1);
    return { kind, sql: `string_agg(${text}, ',' ORDER BY ${text} || ''${direction(scope)})` };
  }
  if (kind === 'float')
    return { kind, sql: expand(rows, 'percentile_cont({0.5|0.25}) WITHIN GROUP (ORDER BY <float>)', 0) };
  if (kind === 'int')
    return { kind, sql: expand(rows, '{count(DISTINCT <any>)|CAST(sum(DISTINCT <int>) AS INTEGER)}', 1) };
  return { kind, sql: expand(rows, 'percentile_disc({0.5|0|0.8}) WITHIN GROUP (ORDER BY <any>)', 0, kind) };
}

/** The terms of a grouped query, and its GROUP BY clause. */
export function grouping(scope: Scope): { keys: Term[]; clause: string } {
  const { choices } = scope;
  const picked = choices.some(0, 3, () => choices.pick(scope.terms));
  const keys = [...new Set(picked)].map((key) =>
    key.kind === 'int' && choices.oneIn(6) ? { ...key, sql: `(${key.sql} % 2)` } : key,
  );
  if (keys.length === 0) return { keys, clause: '' };
  const list = keys.map(({ sql }) => sql).join(', ');
  if (!choices.oneIn(3)) return { keys, clause: ` GROUP BY ${list}` };
  const sets = choices.pick([
    `ROLLUP (${list})`,
    `CUBE (${list})`,
    `GROUPING SETS ((${list}), ${choices.pick(keys).sql}, ())`,
  ]);
  return { keys: [...keys, { kind: 'int', sql: `grouping(${list})` }], clause: ` GROUP BY ${sets}` };
}

export function direction({ choices }: Scope): string {
  return choices.pick(['', ' DESC', ' NULLS FIRST', ' DESC NULLS LAST']);
}

const BOUNDS =
  '{UNBOUNDED PRECEDING|2 PRECEDING|1 PRECEDING|CURRENT ROW} AND {CURRENT ROW|1 FOLLOWING|UNBOUNDED FOLLOWING}';
const ONE_SIDED = ['3 PRECEDING AND 1 PRECEDING', '1 FOLLOWING AND 2 FOLLOWING', '1 FOLLOWING AND UNBOUNDED FOLLOWING'];

/**
 * A window function. One that counts rows sorts by every term, so that rows which tie are alike; even so a query may
 * have only one of those, as two could break a tie in different ways.
 */
export function windowFunction(outerScope: Scope, kind: Kind, mayCountRows: boolean): Term {
  const scope = local(outerScope);
  const { choices, terms } = scope;
  const partition = choices.maybe(2, () => `PARTITION BY ${choices.pick(terms).sql} `);
  const key = choices.pick(terms);
  const over = (keys: readonly Term[], frame = '') =>
    ` OVER (${partition}ORDER BY ${keys.map(({ sql }) => sql + direction(scope)).join(', ')}${frame})`;
  const frame = (unit: string) =>
    ` ${unit} BETWEEN ${choices.oneIn(4) ? choices.pick(ONE_SIDED) : expand(scope, BOUNDS, 0)}` +
    choices.maybe(8, () => expand(scope, ' EXCLUDE {CURRENT ROW|GROUP|TIES}', 0));
  const byPeers = [
    () => call(scope, kind, ` OVER (${partition.trim()})`),
    () => call(scope, kind, over([key])),
    () =>
      call(
        scope,
        kind,
        over([key], frame(['int', 'decimal', 'float'].includes(key.kind) && choices.oneIn(2) ? 'RANGE' : 'GROUPS')),
      ),
  ];
  const byRows = [
    () => call(scope, kind, over([key, ...terms], frame('ROWS'))),
    () => expand(scope, '{lag|lead}(<any>{|, 2|, 1, <any>})', 0, kind) + over([key, ...terms]),
    () =>
      expand(scope, '{first_value(<any>)|last_value(<any>)|nth_value(<any>, 2)}', 0, kind) +
      over([key, ...terms], frame('ROWS')),
  ];
  if (kind === 'int') {
    byPeers.push(() => expand(scope, '{rank|dense_rank}()', 0) + over([key]));
    byRows.push(() => choices.pick(['row_number()', 'ntile(3)']) + over([key, ...terms]));
  }
  if (kind === 'float')
    byPeers.push(() => `floor(${expand(scope, '{percent_rank|cume_dist}()', 0)}${over([key])} * 64 + 0.123)`);
  return { kind, sql: choices.either(...byPeers, ...(mayCountRows ? byRows : [])) };
}
