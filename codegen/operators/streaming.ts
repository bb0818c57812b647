import type { Column, Expr } from '../../ir/expressions/expression.ts';
import { conjuncts } from '../../ir/expressions/traverse.ts';
import type { Definition } from '../../ir/plans/plan.ts';
import { isEager } from '../expressions/logic.ts';
import { asInt, convert } from '../values/native.ts';
import { allOf, i64 } from '../wasm/int.ts';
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

/** Yields the row `count` times, numbered from 0. */
export function series(count: Expr, column: Column, next: Consumer): Consumer {
  return {
    row(scope) {
      const { code } = scope.kernel;
      const { native, isNull } = scope.value(count);
      const index = code.variable(column.name, i64(0));
      code.while('series', allOf([isNull?.not(), index.lt(asInt(convert(native, 'i64')).to(64))]), () => {
        scope.kernel.countRound();
        next.row(scope.inner().define(column, { native: index }));
        index.set(index.add(1));
      });
    },
  };
}
