import { isNull, not, ref } from '../../../../ir/expressions/build.ts';
import { unify } from '../../../../ir/functions/typing/common-type.ts';
import { textLiteral } from '../../../../ir/functions/typing/constants.ts';
import { filter } from '../../../../ir/plans/build.ts';
import type { Query } from '../../../../ir/plans/plan.ts';
import type { BindContext } from '../../context.ts';
import { fieldsReadBy } from '../../expressions/columns.ts';
import { binderFor } from '../../expressions/dispatch.ts';
import { explicitFields } from '../../names/scope.ts';
import { distinguished, toQuery } from '../../plans/output.ts';
import { stack } from '../../plans/stacking.ts';
import type { Unpivot } from '../../syntax/extensions.ts';
import { bodyIf } from '../../syntax/nodes.ts';
import { counted, invalidQuery } from '../../syntax/refusals.ts';
import { expandAll, nodeOf } from '../select-list/column-patterns.ts';
import { starItems } from '../select-list/stars.ts';
import type { FromItem } from './from-item.ts';

/** Turns columns into rows: one for each source, with its name and its values, beside the columns that are not sources. */
export function bindUnpivot(node: Unpivot, { plan, scope }: FromItem, context: BindContext): Query {
  const { nameColumn, valueColumns, includesNulls } = node;
  const binder = binderFor(context, scope, 'UNPIVOT');
  const sources = node.sources.flatMap(({ node: written, name }) => {
    const parts = starItems(written, binder)?.map((item) => nodeOf(item, binder)) ?? expandAll([written], binder) ?? [];
    return parts.map((part) => {
      const nodes = bodyIf('RowExpr', part)?.args ?? [part];
      if (nodes.length === valueColumns.length) return { nodes, name };
      throw invalidQuery(`UNPIVOT has ${counted(valueColumns.length, 'value column')}, but is given ${nodes.length}`);
    });
  });
  if (sources.length === 0) throw invalidQuery('UNPIVOT needs a column');
  const read = sources.map(({ nodes }) => nodes.flatMap((part) => fieldsReadBy([part], binder)));
  const cells = sources.map(({ nodes }) => binder.bindAll(nodes));
  const columns = valueColumns.map((_, i) =>
    unify(
      cells.map((row) => row[i]),
      'UNPIVOT',
    ),
  );
  const rows = sources.map(({ name }, at) => [
    textLiteral(name ?? read[at].map((field) => field.name).join('_')),
    ...columns.map((column) => column[at]),
  ]);
  const stacked = stack(binder.steps.applyTo(plan), rows, [nameColumn, ...valueColumns]);
  const [name, ...values] = stacked.columns.map(ref);
  const unpivoted = new Set(read.flat());
  const kept = explicitFields(scope.fields).filter((field) => !unpivoted.has(field));
  return toQuery({
    plan: includesNulls
      ? stacked.plan
      : filter(
          stacked.plan,
          values.map((value) => not(isNull(value))),
        ),
    values: [...kept.map(({ value }) => value), name, ...values],
    names: distinguished([...kept.map((field) => field.name), ...stacked.names]),
  });
}
