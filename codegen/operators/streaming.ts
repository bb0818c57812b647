import type { Expr } from '../../ir/expressions/expression.ts';
import { conjuncts } from '../../ir/expressions/traverse.ts';
import type { Operator } from '../../ir/pipelines/program.ts';
import type { Definition } from '../../ir/plans/plan.ts';
import { columnElement } from '../abi/record.ts';
import { isEager } from '../expressions/logic.ts';
import { takeElement } from '../expressions/operations/nested.ts';
import { asInt, asText, convert } from '../values/native.ts';
import { allOf, i64 } from '../wasm/int.ts';
import { select } from '../wasm/value.ts';
import type { Consumer } from './consumer.ts';

/** A cheap condition costs one branch. In a costly one each term has its own, and what it computes is kept. */
export function filter(condition: Expr, next: Consumer): Consumer {
  return {
    row(outer) {
      const scope = outer.inner();
      scope.kernel.code.block('filter', (drop) => {
        for (const term of isEager(condition) ? [condition] : conjuncts(condition))
          drop.jumpIf(scope.holds(term).not());
        next.row(scope);
      });
    },
  };
}

export function compute(definitions: readonly Definition[], next: Consumer): Consumer {
  return {
    row(scope) {
      for (const { column, expr } of definitions) {
        scope.define(column, scope.value(expr));
        scope.columnRuns?.derive([column], [expr]);
      }
      next.row(scope);
    },
  };
}

/** Yields the row `count` times, numbered from 0, or for as long as one of the lists has elements. */
export function series({ count, column, lists = [] }: Extract<Operator, { kind: 'series' }>, next: Consumer): Consumer {
  return {
    row(scope) {
      const { kernel } = scope;
      const { code } = kernel;
      const { native, isNull } = scope.value(count);
      const index = code.variable(column.name, i64(0));
      const cursors = lists.map(({ expr }) => {
        const list = scope.value(expr);
        const { address, end } = asText(list.native);
        return {
          at: code.variable('cursor', address),
          end: code.variable('end', list.isNull ? select(list.isNull, address, end) : end),
        };
      });
      const isCounting = allOf([isNull?.not(), index.lt(asInt(convert(native, 'i64')).to(64))]);
      const isOneList = count.kind === 'literal' && count.value === 0n && lists.length === 1;
      const goesOn = isOneList
        ? cursors[0].at.ltU(cursors[0].end)
        : cursors.reduce((any, { at, end }) => any.or(at.ltU(end)), isCounting);
      code.while(lists.length > 0 ? 'unnest' : 'series', goesOn, () => {
        kernel.countRound();
        const copy = scope.inner().define(column, { native: index });
        for (const [i, list] of lists.entries())
          copy.define(
            list.column,
            takeElement(
              kernel,
              list.column.type,
              columnElement(list.column),
              cursors[i].at,
              isOneList ? undefined : cursors[i].end,
            ),
          );
        next.row(copy);
        index.set(index.add(1));
      });
    },
  };
}
