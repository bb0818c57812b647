import type { Column, Expr } from '../../ir/expressions/expression.ts';
import { withoutConversion } from '../../ir/expressions/simplify.ts';
import { columnsIn } from '../../ir/expressions/traverse.ts';
import type { FilterTemplate } from '../../ir/pipelines/templates/template.ts';
import { bitmapOf } from '../expressions/in-list.ts';
import { isEager } from '../expressions/logic.ts';
import type { Scope } from '../expressions/scope.ts';
import type { Kernel } from '../kernel.ts';
import { LaneBlock } from '../lanes/block.ts';
import type { BlockColumns } from '../lanes/columns.ts';
import { SimdEligibility } from '../lanes/eligibility.ts';
import type { BlockTest } from '../lanes/mask.ts';
import { hasNarrowSlots, type IntegerSet, membersInLanes } from '../lanes/membership.ts';
import { exactKeySet, mayContainKeys } from '../stores/joins/key-set.ts';
import type { I32 } from '../wasm/int.ts';

/** A filter that looks at one row at a time once few rows are left. */
export interface RowTest {
  readonly name: string;
  readonly operands: readonly Expr[];
  /** It is safe and cheap enough to run on rows that are already dropped. */
  readonly eager: boolean;
  /** It only spares a later operator some rows, which that would drop too. */
  readonly isOptional?: boolean;
  /** Present if it only asks whether a set has the value of a column. */
  readonly membership?: { readonly column: Column; readonly set: IntegerSet };
  passes(scope: Scope): I32;
  /** The same test on all the rows of a block, if these columns allow one. */
  inLanes(columns: BlockColumns): BlockTest | undefined;
}

const labelOf = (exprs: readonly Expr[]): string => [...columnsIn(exprs)].map(({ name }) => name).join('+');

function membershipOf(operand: Expr, set: IntegerSet): RowTest['membership'] {
  const key = withoutConversion(operand);
  return key.kind === 'column' && hasNarrowSlots(set, key) ? { column: key.column, set } : undefined;
}

export function rowTestFor(kernel: Kernel, filter: Exclude<FilterTemplate, { kind: 'range' }>): RowTest {
  if (filter.kind === 'condition') {
    const { condition } = filter;
    const operands = [condition];
    const list = condition.kind === 'in' && bitmapOf(kernel, condition);
    return {
      name: `where:${labelOf(operands)}`,
      operands,
      eager: isEager(condition),
      membership: list ? membershipOf(condition.args[0], list) : undefined,
      passes: (scope) => scope.holds(condition),
      inLanes(columns) {
        if (list) return membersInLanes(kernel, list, condition.args[0], columns);
        if (!new SimdEligibility(columns).test(condition)) return undefined;
        return { passing: (block) => new LaneBlock(kernel, columns, block).test(condition) };
      },
    };
  }
  const { keys, store } = filter;
  const keySet = exactKeySet(kernel, store);
  return {
    name: `${labelOf(keys)}:in:${store.name}`,
    operands: keys,
    eager: keys.every(isEager) && store.keySet !== 'bloom',
    isOptional: store.keySet === 'bloom',
    membership: keySet && membershipOf(keys[0], keySet),
    passes: (scope) => mayContainKeys(scope, store, keys),
    inLanes: (columns) => keySet && membersInLanes(kernel, keySet, keys[0], columns),
  };
}
