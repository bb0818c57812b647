import { ref } from '../expressions/build.ts';
import type { Expr } from '../expressions/expression.ts';
import { spanBounds } from '../plans/window.ts';
import type { Operator, Sink } from './program.ts';

/** Every expression that an operator or a sink may evaluate. */
export function expressionsRead(stage: Operator | Sink): readonly Expr[] {
  switch (stage.kind) {
    case 'filter':
      return [stage.condition];
    case 'compute':
      return stage.definitions.map(({ expr }) => expr);
    case 'series':
      return [stage.count];
    case 'probe':
      return stage.residual ? [...stage.keys, stage.residual] : stage.keys;
    case 'fetch':
      return [ref(stage.value), stage.at];
    case 'seek':
      return [ref(stage.value), stage.target];
    case 'frame':
      return [...spanBounds(stage.spans), ...stage.aggregates.flatMap(({ args }) => args.map(ref))];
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
