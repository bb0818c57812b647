import type { Expr } from '../../ir/expressions/expression.ts';
import { isConstant, memoised } from '../../ir/expressions/traverse.ts';
import { pinValue, type SqlValue } from '../values/native.ts';
import { allOf, type I32, i32 } from '../wasm/int.ts';
import { has } from './logic.ts';
import type { Scope } from './scope.ts';
import { variableFor } from './strict.ts';

/** Emitters call each other, and open a block, for each level of an expression. Neither may nest without bound. */
const MAX_NESTED_LEVELS = 64;

const heightOf: (expr: Expr) => number = memoised((expr) =>
  expr.args.reduce((height, arg) => Math.max(height, heightOf(arg) + 1), 0),
);

export const isDeep = (expr: Expr): boolean => heightOf(expr) > MAX_NESTED_LEVELS;

const LAZY = new Set<Expr['kind']>(['and', 'or', 'coalesce', 'case']);

type NodeEmitter = (expr: Expr, scope: Scope) => SqlValue;

/** The emitting of one node, which asks for each operand with the condition under which a row needs it. */
type NodeEmission = Generator<readonly [operand: Expr, isReached: I32], SqlValue, SqlValue>;

/**
 * Emits a deep expression as a flat list of its nodes, operands first. Each is computed by its usual emitter, behind a
 * flag that says whether the row reaches it, so CASE and its kin stay lazy. The tasks stand in for the call stack.
 */
export function emitDeep(root: Expr, scope: Scope, emitNode: NodeEmitter): SqlValue {
  const tasks = [nodeTask(root, i32(1), scope, emitNode)];
  let step = tasks[0].next();
  for (;;) {
    if (step.done) {
      tasks.pop();
      if (tasks.length === 0) return step.value;
      step = tasks[tasks.length - 1].next(step.value);
    } else {
      const task = nodeTask(...step.value, scope, emitNode);
      tasks.push(task);
      step = task.next();
    }
  }
}

function* nodeTask(expr: Expr, isReached: I32, scope: Scope, emitNode: NodeEmitter): NodeEmission {
  if (!isDeep(expr) || scope.knows(expr)) return where(isReached, expr, scope, (inner) => inner.value(expr));
  const both = (a: I32, b: I32) => scope.kernel.code.let('reached', allOf([a, b]));
  const isLazy = LAZY.has(expr.kind);
  const operands = new Map<Expr, SqlValue>();
  let [isOpen, isChosen] = [isReached, isReached];
  for (const [at, arg] of expr.args.entries()) {
    const isBranch = expr.kind === 'case' && at % 2 === 1;
    const decides = isLazy && !isBranch && at < expr.args.length - 1;
    const isLeaf = arg.kind === 'column' || isConstant(arg);
    if (isLeaf && !decides) continue;
    const isNeeded = isBranch ? isChosen : isOpen;
    const earlier = operands.get(arg);
    if (earlier && !isLazy) continue;
    const value = yield [arg, isNeeded];
    if (!isLeaf) operands.set(arg, earlier ? either(isNeeded, value, earlier, arg, scope) : value);
    if (!decides) continue;
    if (expr.kind === 'case') isChosen = both(isOpen, has(value, true));
    isOpen = both(isOpen, expr.kind === 'coalesce' ? (value.isNull ?? i32(0)) : has(value, expr.kind !== 'and').not());
  }
  const value = where(isReached, expr, scope, (inner) => {
    // What a lazy node has computed for only some rows must not outlast it.
    const own = inner.inner();
    for (const [arg, operand] of operands) own.know(arg, operand);
    return emitNode(expr, own);
  });
  if (isReached.constant) scope.know(expr, value);
  return value;
}

/** The value of an operand that is named in two places, each of which other rows reach. */
function either(isLater: I32, later: SqlValue, earlier: SqlValue, expr: Expr, scope: Scope): SqlValue {
  const result = variableFor(expr, scope);
  scope.kernel.code.when(
    isLater,
    () => result.set(later),
    () => result.set(earlier),
  );
  return result;
}

/** A value that is computed only where it is reached, and means nothing elsewhere. */
function where(isReached: I32, expr: Expr, scope: Scope, compute: (scope: Scope) => SqlValue): SqlValue {
  const { code } = scope.kernel;
  if (isReached.constant) return pinValue(code, expr.kind, compute(scope));
  const result = variableFor(expr, scope);
  code.when(isReached, () => result.set(compute(scope.inner())));
  return result;
}
