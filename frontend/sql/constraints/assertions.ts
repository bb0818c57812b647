import type { TableInfo } from '../../../ir/catalog.ts';
import type { Check, ForeignKey, TableIndex } from '../../../ir/constraints.ts';
import { SinterError } from '../../../ir/errors.ts';
import { compare, isNull, not, or, ref } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { COUNT } from '../../../ir/functions/aggregate/accumulators.ts';
import { resolved } from '../../../ir/functions/typing/casts.ts';
import { comparable, compareValues } from '../../../ir/functions/typing/comparison.ts';
import { integerLiteral } from '../../../ir/functions/typing/constants.ts';
import { definitionOf, filter, join } from '../../../ir/plans/build.ts';
import type { Plan } from '../../../ir/plans/plan.ts';
import { formatScalar } from '../../../ir/scalar.ts';
import type { Assertion } from '../../../ir/statement.ts';
import { excerpt } from '../../../ir/types/invalid.ts';
import { descriptionOf } from '../../../ir/types.ts';
import type { BindContext } from '../context.ts';
import { namesAt, referencedIn } from '../names/keys.ts';
import { Aggregations } from '../plans/aggregations.ts';
import { toQuery } from '../plans/output.ts';
import { TableRow } from './row-expressions.ts';

// A constraint is checked for all rows at once, by a query for those that violate it. `rows` may be a table, or the
// part of it that a write has added.

/** That a plan has no rows. The message is given the first one's values, as `(a, b) = (1, 2)`. */
export function assertion(
  plan: Plan,
  names: readonly string[],
  values: readonly Expr[],
  message: (shown: string) => string,
): Assertion {
  const query = toQuery({ plan: { kind: 'limit', input: plan, offset: 0, count: 1 }, values, names });
  return {
    kind: 'assert',
    query,
    violation(row) {
      const texts = query.columns.map(({ type }, i) => {
        const [value, { notation }] = [row[i], descriptionOf(type).text];
        if (value === null) return 'NULL';
        return notation === 'free' || notation === 'json'
          ? excerpt(formatScalar(type, value))
          : formatScalar(type, value);
      });
      return new SinterError('CONSTRAINT_VIOLATION', message(`(${names.join(', ')}) = (${texts.join(', ')})`));
    },
  };
}

export const allEqual = (left: readonly Expr[], right: readonly Expr[]): Expr[] =>
  left.map((value, i) => compareValues('=', value, right[i]));

const isPresent = (value: Expr): Expr => not(isNull(value));

export function notNullAssertion(table: TableInfo, position: number, context: BindContext): Assertion {
  const row = new TableRow(table, context);
  const [names, values] = [namesAt(table, [position]), row.at([position])];
  return assertion(filter(row.plan, values.map(isNull)), names, values, () => `column "${names[0]}" contains NULL`);
}

export function checkAssertion(rows: TableInfo, { name, sql, columns }: Check, context: BindContext): Assertion {
  const row = new TableRow(rows, context);
  const shown = columns.length > 0 ? columns : [0];
  return assertion(
    filter(row.plan, [not(row.bind(sql, 'CHECK', { isCondition: true }))]),
    namesAt(rows, shown),
    row.at(shown),
    (values) => `a row with ${values} violates the CHECK constraint "${name}" of "${rows.name}"`,
  );
}

export function foreignKeyAssertion(
  rows: TableInfo,
  key: ForeignKey,
  parent: TableInfo,
  context: BindContext,
): Assertion {
  const [child, target] = [new TableRow(rows, context), new TableRow(parent, context)];
  const values = child.at(key.columns);
  const pointing = filter(child.plan, key.isFull ? [or(values.map(isPresent))] : values.map(isPresent));
  return assertion(
    join('anti', pointing, target.plan, allEqual(values, target.at(referencedIn(parent, key)))),
    namesAt(rows, key.columns),
    values,
    (shown) => `${shown} violates the FOREIGN KEY "${key.name}" of "${rows.name}": it is not in "${parent.name}"`,
  );
}

/** That no key of an index occurs twice in a table. With `added`, only the keys of those rows are counted. */
export function uniquenessAssertion(
  table: TableInfo,
  index: TableIndex,
  context: BindContext,
  added?: TableInfo,
): Assertion {
  const { name, columns, expressions, whereSql, nullsEqual } = index;
  const entriesOf = (rows: TableInfo) => {
    const row = new TableRow(rows, context);
    const values = expressions?.map((sql) => resolved(row.bind(sql, 'an index'))) ?? row.at(columns);
    const covered = filter(row.plan, whereSql ? [row.bind(whereSql, 'an index', { isCondition: true })] : []);
    return { plan: filter(covered, nullsEqual ? [] : values.map(isPresent)), keys: values.map(comparable) };
  };
  const [all, fresh] = [entriesOf(table), added && entriesOf(added)];
  const matches = fresh?.keys.map((key, i) => compare(nullsEqual ? 'same' : '=', all.keys[i], key)) ?? [];
  const keys = all.keys.map((key) => definitionOf(key, 'key'));
  const aggregations = new Aggregations();
  const [count] = aggregations.add(COUNT, []);
  const counted = aggregations.over(fresh ? join('semi', all.plan, fresh.plan, matches) : all.plan, keys);
  return assertion(
    filter(counted, [compare('>', count, integerLiteral(1))]),
    expressions ?? namesAt(table, columns),
    keys.map(({ column }) => ref(column)),
    (shown) => `duplicate key ${shown} violates the UNIQUE constraint "${name}" of "${table.name}"`,
  );
}
