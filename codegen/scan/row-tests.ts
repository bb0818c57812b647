import type { Expr } from '../../ir/expressions/expression.ts';
import { columnsIn } from '../../ir/expressions/traverse.ts';
import type { ScanFilter } from '../../ir/pipelines/program.ts';
import { isEager } from '../expressions/logic.ts';
import type { Scope } from '../expressions/scope.ts';
import { mayHoldKeys } from '../stores/key-set.ts';
import type { I32 } from '../wasm/int.ts';

/** A filter that has to look at one row at a time, as SIMD128 cannot gather from a table. */
export interface RowTest {
  readonly name: string;
  /** It is safe and cheap enough to run on rows that are already dropped. */
  readonly eager: boolean;
  passes(scope: Scope): I32;
}

export const labelOf = (exprs: readonly Expr[]): string => [...columnsIn(exprs)].map(({ name }) => name).join('+');

export function rowTestFor(filter: Exclude<ScanFilter, { kind: 'range' }>): RowTest {
  if (filter.kind === 'condition') {
    const { condition } = filter;
    return {
      name: `where:${labelOf([condition])}`,
      eager: isEager(condition),
      passes: (scope) => scope.holds(condition),
    };
  }
  const { keys, store } = filter;
  return {
    name: `${labelOf(keys)}:in:${store.name}`,
    eager: keys.every(isEager) && store.keySet !== 'bloom',
    passes: (scope) => mayHoldKeys(scope, store, keys),
  };
}
