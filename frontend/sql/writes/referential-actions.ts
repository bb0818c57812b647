import type { TableInfo } from '../../../ir/catalog.ts';
import type { Reference } from '../../../ir/constraints.ts';
import { not, or } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { valueType } from '../../../ir/functions/typing/casts.ts';
import { compareValues } from '../../../ir/functions/typing/comparison.ts';
import { nullOf } from '../../../ir/functions/typing/constants.ts';
import { filter, join } from '../../../ir/plans/build.ts';
import type { TableSource } from '../../../ir/sources/table-source.ts';
import type { Statement } from '../../../ir/statement.ts';
import { allEqual, assertion } from '../constraints/assertions.ts';
import { defaultOf } from '../constraints/defaults.ts';
import { TableRow } from '../constraints/row-expressions.ts';
import type { BindContext } from '../context.ts';
import { referencedIn } from '../names/keys.ts';
import { rowIdColumn, scanOf } from '../queries/from/tables.ts';
import { assigned } from './assignments.ts';
import { deletionOf, updateOf } from './modify.ts';

/** Keys that a write has taken from a parent table, all by deleting their rows or all by updating them. */
export interface LostKeys {
  readonly event: 'onDelete' | 'onUpdate';
  /** The positions in the parent of all columns that any foreign key refers to. */
  readonly columns: readonly number[];
  /** Their old values, and after an update also their new ones. */
  readonly rows: TableSource;
}

/** What a foreign key does about lost keys, to all its rows at once: it objects, or deletes or updates them. */
export function referentialAction(
  { child, foreignKey: key }: Reference,
  parent: TableInfo,
  { event, columns, rows }: LostKeys,
  context: BindContext,
): Statement {
  const lost = new TableRow(rows, context);
  const places = referencedIn(parent, key).map((position) => columns.indexOf(position));
  const [before, after] = [lost.at(places), lost.at(places.map((place) => columns.length + place))];
  const hasMoved = () => or(before.map((value, i) => not(compareValues('same', value, after[i]))));
  const keys = filter(lost.plan, event === 'onUpdate' ? [hasMoved()] : []);

  const rowId = rowIdColumn();
  const { plan: scan, scope } = scanOf(child, rowId);
  const values = key.columns.map((position) => scope.fields[position].value);
  const matches = allEqual(values, before);
  const action = key[event];
  const copiesKey = action === 'cascade' && event === 'onUpdate';
  const plan = join(copiesKey ? 'inner' : 'semi', scan, keys, matches);
  if (action === 'restrict' || action === 'no action') {
    // Under NO ACTION another row may have taken the key over.
    const remaining = new TableRow(parent, context);
    const taken = allEqual(values, remaining.at(referencedIn(parent, key)));
    return assertion(
      action === 'restrict' ? plan : join('anti', plan, remaining.plan, taken),
      key.referenced,
      values,
      (shown) => `${shown} of "${parent.name}" is still referenced by the FOREIGN KEY "${key.name}" of "${child.name}"`,
    );
  }
  const affected = { table: child, plan, scope, target: scope.sources[0], rowId };
  if (action === 'cascade' && !copiesKey) return deletionOf(affected, undefined, context);
  const changed = ((event === 'onDelete' && key.cleared) || key.columns).map((position, i): [number, Expr] => {
    const column = child.columns[position];
    if (copiesKey) return [position, assigned(after[i], column)];
    return [position, action === 'set null' ? nullOf(valueType(column.type)) : defaultOf(column, context)];
  });
  return updateOf(affected, new Map(changed), undefined, context);
}
