import { columnDomain, domainOf, unionOf } from '../../expressions/domain.ts';
import type { Column } from '../../expressions/expression.ts';
import type { Relation } from '../../plans/plan.ts';
import { relationsOf } from '../../plans/properties.ts';
import { replaceColumns } from '../../plans/rename.ts';
import type { Range } from '../../range.ts';
import { familyOf } from '../../types.ts';

/**
 * Tells each exact column the range that the table's facts prove for it. Most arithmetic is then known not to fail,
 * and is free to move. The columns stay nullable, since an outer join may pad them.
 */
export function attachRanges(relation: Relation): Relation {
  return replaceColumns(relation, (node, replace) => {
    const attach = (column: Column, rangeOf: () => Range | undefined): void => {
      const range = familyOf(column.type) === 'exact' ? rangeOf() : undefined;
      if (range) replace(column, { ...column, domain: { nullable: true, range } });
    };
    if (node.kind === 'scan') {
      for (const { column, index } of node.columns) attach(column, () => node.table.facts(index).range);
    } else if (node.kind === 'compute' || node.kind === 'aggregate') {
      const definitions = node.kind === 'compute' ? node.definitions : node.keys;
      for (const { column, expr } of definitions) attach(column, () => domainOf(expr).range);
    } else if (node.kind === 'shared' || node.kind === 'union') {
      for (const [at, column] of node.columns.entries()) {
        attach(column, () => unionOf(relationsOf(node).map(({ columns }) => columnDomain(columns[at]))).range);
      }
    }
    return node;
  });
}
