import { internalError } from '../../ir/errors.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import { treeSize } from '../../ir/expressions/traverse.ts';
import { familyOf } from '../../ir/types.ts';
import type { Kernel } from '../kernel.ts';
import { compareNatives, same } from '../values/compare.ts';
import { asI32, type SqlValue } from '../values/native.ts';
import { i32 } from '../wasm/int.ts';
import { emitterOf } from './calls.ts';
import { emitCodedCall, emitCodedEquality, emitCodedInSet } from './coded-text.ts';
import { emitConstant, emitElement } from './constants.ts';
import { emitDeep, isDeep } from './deep.ts';
import { emitPlain } from './host-call.ts';
import { emitInSet } from './in-list.ts';
import { emitKeyHash } from './key-hash.ts';
import { emitCase, emitCoalesce, emitConnective, emitIsTrue, has, isEager } from './logic.ts';
import { unlessRepeated } from './repeated-inputs.ts';
import { type Emitter, type RunsOfRow, Scope } from './scope.ts';
import { strict, variableFor } from './strict.ts';

const EMITTER: Emitter = {
  value(expr, scope) {
    if (isKeptForRun(expr, scope)) return keptForRun(expr, scope);
    if (isDeep(expr)) return emitDeep(expr, scope, emitValue);
    return unlessRepeated(expr, scope, (inner) => emitValue(expr, inner)) ?? emitValue(expr, scope);
  },
  holds(condition, scope) {
    if (isDeep(condition) || scope.knows(condition)) return has(scope.value(condition), true);
    if (!isKeptForRun(condition, scope)) return emitIsTrue(condition, scope);
    return scope.oncePerRun('holds', [condition], (run) => run.holds(condition));
  },
  hash: emitKeyHash,
  isEager,
};

/** One cheap operation on two operands takes no longer than the test for the end of a run. */
const TRIVIAL_NODES = 3;

const isKeptForRun = (expr: Expr, scope: Scope): boolean =>
  scope.hasRuns([expr]) && !(isEager(expr) && treeSize(expr) <= TRIVIAL_NODES);

function keptForRun(expr: Expr, scope: Scope): SqlValue {
  const kept = variableFor(expr, scope);
  scope.whenRunChanges(expr.kind, [expr], (run) => kept.set(run.value(expr)));
  return kept;
}

/** The scope of a new row, with no columns yet. */
export const rowScope = (kernel: Kernel, runs: RunsOfRow = {}): Scope => new Scope(kernel, EMITTER, runs);

function emitValue(expr: Expr, scope: Scope): SqlValue {
  const { kernel } = scope;
  switch (expr.kind) {
    case 'column':
      return scope.column(expr.column);
    case 'literal':
    case 'parameter':
      return emitConstant(expr, kernel);
    case 'call':
      return emitCodedCall(expr, scope) ?? (emitterOf(expr) ?? emitPlain)(expr, scope);
    case 'compare': {
      const [left, right] = expr.args;
      if (expr.operator === 'same') return { native: same(kernel, scope.value(left), scope.value(right)) };
      return (
        emitCodedEquality(expr, scope) ??
        strict(expr, scope, familyOf(left.type) !== 'text', ([a, b]) => compareNatives(kernel, expr.operator, a, b))
      );
    }
    case 'and':
    case 'or':
      return emitConnective(expr, scope);
    case 'not':
      return strict(expr, scope, true, ([operand]) => asI32(operand).not());
    case 'isNull':
      return { native: scope.value(expr.args[0]).isNull ?? i32(0) };
    case 'coalesce':
      return emitCoalesce(expr, scope);
    case 'case':
      return emitCase(expr, scope);
    case 'in':
      return emitCodedInSet(expr, scope) ?? emitInSet(expr, scope);
    case 'element':
      return emitElement(expr, scope);
    case 'lookup':
      throw internalError('a lookup was not lifted into a slot');
  }
}
