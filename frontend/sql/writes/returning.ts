import type { ReturningClause } from 'libpg-query';
import { foldName, type TableInfo } from '../../../ir/catalog.ts';
import { isNull, not, onlyIf, ref, TRUE } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { nullOf } from '../../../ir/functions/typing/constants.ts';
import { compute, definitionOf } from '../../../ir/plans/build.ts';
import type { Plan } from '../../../ir/plans/plan.ts';
import type { Merge } from '../../../ir/statement.ts';
import { withGenerated } from '../constraints/generated.ts';
import type { BindContext } from '../context.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { SelectAliases } from '../expressions/select-aliases.ts';
import { type FromSource, findSource, mergeScopes, type NameScope, type ScopeField } from '../names/scope.ts';
import { toQuery } from '../plans/output.ts';
import { bindTarget, expandTargets } from '../queries/select-list/targets.ts';
import { bodyOf } from '../syntax/nodes.ts';
import { trackingOf } from './tracking.ts';

/** What a write does to each row of a plan. */
export interface RowChanges {
  readonly table: TableInfo;
  readonly plan: Plan;
  /** The table's row as it was, which is all NULL for an insert. */
  readonly target: FromSource;
  /** All that RETURNING can name, with the target among it. */
  readonly scope: NameScope;
  /** The row's new values; if it is deleted, its old ones. */
  readonly values: readonly Expr[];
  /** NULL for an insert. */
  readonly rowId: Expr;
  readonly isDeleted: Expr;
  /** The value of `merge_action()`. */
  readonly action?: Expr;
}

/** The statement that makes these changes. Each value is computed once, so RETURNING shows just what is stored. */
export function mergeOf(changes: RowChanges, returning: ReturningClause | undefined, context: BindContext): Merge {
  const { table, rowId, isDeleted, action } = changes;
  const written = isDeleted === TRUE ? changes : withGenerated(table.columns, changes, context);
  const definitions = written.values.map((value, i) => definitionOf(value, table.columns[i].name));
  const values = definitions.map(({ column }) => ref(column));
  const scope = returning ? returningScope({ ...changes, values }, returning) : changes.scope;
  const binder = binderFor(context, scope, 'RETURNING', { mergeAction: action });
  const items = expandTargets(returning?.exprs, new SelectAliases(binder), binder);
  const returned = items.map((item) => bindTarget(item, binder));
  const old = changes.target.fields.map(({ value }) => value);
  const tracking = trackingOf(table, { old, values, rowId, isDeleted }, context);
  const names = [...items.map(({ name }) => name), ...(tracking?.values.map(() => 'tracked') ?? [])];
  const stored = isDeleted === TRUE ? values.map(({ type }) => nullOf(type)) : values;
  const rows = toQuery({
    plan: binder.steps.applyTo(compute(written.plan, definitions)),
    values: [...stored, rowId, isDeleted, ...returned, ...(tracking?.values ?? [])],
    names: [...table.columns.map(({ name }) => name), 'row_id', 'is_deleted', ...names],
  });
  return { kind: 'merge', table: table.name, rows, returning: names, tracked: tracking?.columns };
}

/** The table's name stands for the row as the write leaves it. `old` and `new` are NULL where there is no such row. */
function returningScope({ target, scope, values, rowId, isDeleted }: RowChanges, clause: ReturningClause): NameScope {
  const holding = (pick: (field: ScopeField, i: number) => Expr) =>
    target.fields.map((field, i) => ({ ...field, value: pick(field, i) }));
  const written = holding((_, i) => values[i]);
  const visible: NameScope = {
    sources: scope.sources.map((source) =>
      source === target ? { name: target.name, home: target.home, fields: written } : source,
    ),
    fields: scope.fields.map((field) => written[target.fields.indexOf(field)] ?? field),
  };
  const versions = {
    OLD: holding(({ value }) => onlyIf(not(isNull(rowId)), value)),
    NEW: holding((_, i) => onlyIf(not(isDeleted), values[i])),
  };
  const options = clause.options?.map((node) => bodyOf('ReturningOption', node)) ?? [];
  return Object.entries(versions).reduce((outer, [version, fields]) => {
    const alias = options.find(({ option }) => option === `RETURNING_OPTION_${version}`)?.value;
    if (!alias && findSource(outer, version)) return outer;
    return mergeScopes(outer, { sources: [{ name: alias ?? foldName(version), fields }], fields: [] });
  }, visible);
}
