import { ref } from '../expressions/build.ts';
import type { Expr } from '../expressions/expression.ts';
import { spanBounds } from '../plans/window.ts';
import type { Operator, ScanFilter, Sink } from './program.ts';
import type { FilterTemplate } from './templates/template.ts';

/** Every expression that an operator or a sink may evaluate. */
export function expressionsRead(stage: Operator | Sink): readonly Expr[] {
  switch (stage.kind) {
    case 'filter':
      return [stage.condition];
    case 'compute':
      return stage.definitions.map(({ expr }) => expr);
    case 'series':
      return [stage.count, ...(stage.lists ?? []).map(({ expr }) => expr)];
    case 'probe':
      return stage.residual ? [...stage.keys, stage.residual] : stage.keys;
    case 'asof':
      return stage.keys;
    case 'fetch':
      return [ref(stage.value), stage.at];
    case 'seek':
      return [ref(stage.value), stage.target];
    case 'frame':
      return [...spanBounds(stage.spans), ...stage.aggregates.flatMap(({ args }) => args.map(ref))];
    case 'search':
      return [...spanBounds(stage.spans), ref(stage.place), stage.target];
    case 'tally':
      return [...spanBounds(stage.spans), ref(stage.place), ...stage.aggregates.flatMap(({ args }) => args)];
    case 'collect':
      return stage.values;
    case 'build':
      return [...stage.keys, ...stage.payload];
    case 'group':
      return [...stage.keys, ...stage.args.flat()];
    case 'discard':
      return [];
  }
}

/** What a scan's filter evaluates. */
export function filterOperands(filter: ScanFilter | FilterTemplate): readonly Expr[] {
  if (filter.kind === 'range') return [ref(filter.column)];
  return filter.kind === 'keys' ? filter.keys : [filter.condition];
}
