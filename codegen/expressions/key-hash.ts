import type { Expr } from '../../ir/expressions/expression.ts';
import { familyOf } from '../../ir/types.ts';
import { finishHash, mixWords, wordOf } from '../values/hash.ts';
import type { I32, I64 } from '../wasm/int.ts';
import type { Scope } from './scope.ts';

/** The hash of a row's keys. Leading keys that have runs are mixed once for each run, and so is any text that has. */
export function emitKeyHash(keys: readonly Expr[], scope: Scope): I32 {
  const { kernel } = scope;
  const word = (key: Expr, row: Scope): I64 =>
    familyOf(key.type) === 'text'
      ? row.oncePerRun('word', [key], (run) => wordOf(kernel, run.value(key)))
      : wordOf(kernel, row.value(key));
  const mix = (some: readonly Expr[], row: Scope, start?: I64) =>
    mixWords(
      kernel,
      some.map((key) => word(key, row)),
      start,
    );
  const firstVarying = keys.findIndex((key) => !scope.hasRuns([key]));
  const leading = firstVarying < 0 ? keys : keys.slice(0, firstVarying);
  const start = scope.oncePerRun('mixed', leading, (run) => mix(leading, run));
  return finishHash(kernel, mix(keys.slice(leading.length), scope, start));
}
