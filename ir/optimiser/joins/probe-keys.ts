import { columnDomain } from '../../expressions/domain.ts';
import type { Column } from '../../expressions/expression.ts';
import { hasComparisonKey } from '../../functions/typing/type-classes.ts';
import type { Relation } from '../../plans/plan.ts';
import { replaceColumns } from '../../plans/rename.ts';
import { sizeOf } from '../../range.ts';
import { familyOf, sameType } from '../../types.ts';
import { conditionOf } from './condition.ts';

/** A key with a much wider range could turn an array further up into a hash table. */
const MOST_WIDENING = 2n;

/**
 * Above an inner join, reads each key from the probe side in place of its stored twin. The store then holds less,
 * often only a bitmap, and a grouping on the key sees it in the order of the scan.
 */
export function readKeysFromProbes(relation: Relation): Relation {
  return replaceColumns(relation, (node, replace) => {
    if (node.kind !== 'join' || node.type !== 'inner' || node.build === 'left') return node;
    for (const { left, right } of conditionOf(node).keys) {
      if (left.kind !== 'column' || right.kind !== 'column') continue;
      if (canStandIn(left.column, right.column)) replace(right.column, left.column);
    }
    return node;
  });
}

/** Equal floats and intervals may still print differently, and equal texts may have different codes. */
function canStandIn(streamed: Column, stored: Column): boolean {
  const { type } = stored;
  if (!sameType(streamed.type, type) || familyOf(type) !== 'exact' || hasComparisonKey(type)) return false;
  return sizeOf(columnDomain(streamed).range) <= MOST_WIDENING * sizeOf(columnDomain(stored).range);
}
