import { ref } from '../../../../ir/expressions/build.ts';
import { nullOf, textLiteral } from '../../../../ir/functions/typing/constants.ts';
import type { Query } from '../../../../ir/plans/plan.ts';
import { typeName, VARCHAR } from '../../../../ir/types/sql-type.ts';
import type { BindContext } from '../../context.ts';
import type { SelectItem } from '../../names/scope.ts';
import { toQuery } from '../../plans/output.ts';
import { stack } from '../../plans/stacking.ts';
import { columnNode } from '../../syntax/made-nodes.ts';
import { bodyOf, present } from '../../syntax/nodes.ts';
import { parseStatement } from '../../syntax/parse.ts';
import { substitute } from '../../syntax/substitution.ts';
import { bindClauses } from '../clauses.ts';
import { itemOf } from '../from/from-item.ts';

const NUMBERS = ['tinyint', 'smallint', 'integer', 'bigint', 'decimal', 'real', 'double'];
const TIMES = ['date', 'time', 'timestamp', 'timestamptz'];

/** For each figure, its SQL for the column `c`, and the types that have it if not all do. */
const FIGURES: Readonly<Record<string, readonly [sql: string, kinds?: readonly string[]]>> = {
  min: ['min(c)::text'],
  max: ['max(c)::text'],
  approx_unique: ['approx_count_distinct(c)'],
  avg: ['avg(c)::text', NUMBERS],
  std: ['stddev(c)::text', NUMBERS],
  q25: ['quantile_disc(c, 0.25)::text', [...NUMBERS, ...TIMES]],
  q50: ['quantile_disc(c, 0.5)::text', [...NUMBERS, ...TIMES]],
  q75: ['quantile_disc(c, 0.75)::text', [...NUMBERS, ...TIMES]],
  count: ['count(*)'],
  null_percentage: ['(100.0 * (count(*) - count(c)) / nullif(count(*), 0))::decimal(9,2)'],
};

/** SUMMARIZE: a row of figures for each column of a query. One aggregation finds them all. */
export function summarize(query: Query, context: BindContext): Query {
  context.onTypeRead?.();
  const figures = Object.entries(FIGURES);
  const { tree } = parseStatement(`SELECT ${figures.map(([, [sql]]) => sql)}`);
  const formulas = present(bodyOf('SelectStmt', tree).targetList).map((item) => present(bodyOf('ResTarget', item).val));
  const targets = query.columns.flatMap(({ type }, at) =>
    figures.map(([name, [, kinds]], i): SelectItem => {
      if (kinds && !kinds.includes(type.kind)) return { name, value: nullOf(VARCHAR) };
      return {
        name,
        node: substitute(formulas[i], (node) => ('ColumnRef' in node ? columnNode([String(at)]) : undefined)),
      };
    }),
  );
  const from = itemOf({ ...query, names: query.names.map((_, at) => String(at)) });
  // The formulas are not the user's text, nor may they mean the user's functions.
  const own = { ...context, functions: new Map(), text: context.text.withoutPlaces() };
  const { plan, columns } = toQuery(bindClauses({}, from, targets, own));
  const rows = query.columns.map(({ type }, at) => [
    textLiteral(query.names[at]),
    textLiteral(typeName(type)),
    ...columns.slice(at * figures.length, (at + 1) * figures.length).map(ref),
  ]);
  return stack(plan, rows, ['column_name', 'column_type', ...Object.keys(FIGURES)]);
}
