import type { FuncCall, SQLValueFunction } from 'libpg-query';
import { expected, SinterError } from '../../../../ir/errors.ts';
import type { Expr } from '../../../../ir/expressions/expression.ts';
import type { FunctionEntry, ScalarContext } from '../../../../ir/functions/definition.ts';
import { FUNCTIONS } from '../../../../ir/functions/registry.ts';
import { applyEntry } from '../../../../ir/functions/typing/overloads.ts';
import { roundSeconds } from '../../../../ir/functions/typing/qualified-casts.ts';
import { shapeOf } from '../../../../ir/functions/typing/shaped-text.ts';
import { SECOND_DIGITS } from '../../../../ir/types/definitions/datetime.ts';
import { checkLimit } from '../../limits.ts';
import { builtInName, findFunction, keywordOf } from '../../names/built-ins.ts';
import { unknownName } from '../../names/suggestions.ts';
import { bodyIf } from '../../syntax/nodes.ts';
import { invalidQuery, refuseNode, unsupported } from '../../syntax/refusals.ts';
import type { ExpressionBinder } from '../binder.ts';
import { compareRows, comparisonNamed } from '../rows.ts';
import { bindAggregate, bindGroupingMask } from './aggregate-calls.ts';
import { bindArguments, seriesAsList } from './arguments.ts';
import { bindSequenceCall, SEQUENCE_FUNCTIONS } from './sequence-calls.ts';
import { bindWindowCall } from './window-calls.ts';

function entryNamed(name: string, { context: { functions } }: ExpressionBinder): FunctionEntry {
  const entry = findFunction(name, functions);
  if (entry) return entry;
  if (/^\W+$/.test(name)) throw new SinterError('UNDEFINED_FUNCTION', `operator ${name} does not exist`);
  throw unknownName('UNDEFINED_FUNCTION', 'function', name, [...FUNCTIONS.keys(), ...functions.keys()]);
}

/** Calls a scalar function or operator of the registry. */
export function applyFunction(name: string, args: readonly Expr[], binder: ExpressionBinder): Expr {
  const entry = entryNamed(name, binder);
  checkLimit('arguments of a function', args.length);
  if (['len', 'length'].includes(name) && args.length === 1 && shapeOf(args[0].type) !== args[0].type)
    binder.context.notify?.(
      `${name} counts the characters of this column's JSON; array_length counts its elements, as ${name} does with nested = true`,
    );
  if (entry.kind !== 'scalar') throw invalidQuery(`${name} is not a scalar function`);
  return applyEntry(entry, args, scalarContext(name, binder));
}

function scalarContext(name: string, binder: ExpressionBinder): ScalarContext {
  const { now, statementStart, currentPath, onTypeRead } = binder.context;
  return {
    name,
    now,
    statementStart,
    currentPath,
    onTypeRead,
    builtIn: (other) => FUNCTIONS.get(other),
    repeatable: (value) => binder.steps.repeatable(value),
    apply(other, args) {
      const entry = FUNCTIONS.get(other);
      return applyEntry(
        expected(entry?.kind === 'scalar' ? entry : undefined, other),
        args,
        scalarContext(other, binder),
      );
    },
  };
}

/** Applies the operator of ANY or ALL. */
export function applyOperator(
  name: string,
  left: readonly Expr[],
  right: readonly Expr[],
  binder: ExpressionBinder,
): Expr {
  const comparison = comparisonNamed(name);
  if (comparison) return compareRows(comparison, left, right);
  const test = applyFunction(name, [...left, ...right], binder);
  if (test.type.kind === 'boolean') return test;
  throw new SinterError('TYPE_MISMATCH', `ANY and ALL need an operator that gives a BOOLEAN, which ${name} does not`);
}

/** The parser gives the escape character the place of a length. */
function hasEscape({ args = [] }: FuncCall): boolean {
  const text = bodyIf('A_Const', args.at(2))?.sval;
  return text !== undefined && !/\d/.test(text.sval ?? '');
}

export function bindCall(written: FuncCall, binder: ExpressionBinder): Expr {
  const name = builtInName(written.funcname);
  if (name === 'grouping_id' && !binder.context.functions.has(name))
    return bindGroupingMask(written.args ?? [], binder);
  if (SEQUENCE_FUNCTIONS.has(name) && !binder.context.functions.has(name))
    return bindSequenceCall(name, written, binder);
  const isValueAtEnd = written.over && written.ignoreNulls && (name === 'first' || name === 'last');
  const entry = entryNamed(isValueAtEnd ? `${name}_value` : name, binder);
  const call = entry.isDistinct ? { ...written, agg_distinct: true } : written;
  if (call.ignoreNulls && !(call.over && entry.looksAt)) throw invalidQuery(`${name} takes no IGNORE NULLS`);
  if (call.func_variadic) refuseNode('func_variadic');
  const isPlainMode = name === 'mode' && call.args !== undefined;
  if (Boolean(call.agg_within_group) !== (entry.kind === 'ordered' && entry.withinGroup && !isPlainMode)) {
    throw call.agg_within_group
      ? unsupported(`${name} with WITHIN GROUP`)
      : invalidQuery(`${name} needs WITHIN GROUP (ORDER BY …)`);
  }
  if (name !== 'count' && call.agg_star) throw invalidQuery('only count takes *, as in count(*)');
  if (name === 'substring' && hasEscape(call)) throw unsupported('SUBSTRING with SIMILAR and ESCAPE');
  if (call.over) return bindWindowCall(entry, call, call.over, binder);
  if (entry.kind === 'aggregate' || entry.kind === 'ordered') return bindAggregate(entry, call, binder);
  if (entry.kind === 'window') throw invalidQuery(`the window function ${name} needs an OVER clause`);
  if (call.agg_distinct || call.agg_order || call.agg_filter) {
    throw invalidQuery(`${name} is not an aggregate, so it takes no DISTINCT, ORDER BY or FILTER`);
  }
  if (entry.kind === 'scalar') return applyFunction(name, bindArguments(entry, call, binder), binder);
  const list = binder.isInLambda ? seriesAsList({ FuncCall: written }, binder) : undefined;
  if (list) return list;
  if (binder.steps.isInBranch) throw invalidQuery(`${name} is not allowed in CASE or COALESCE`);
  const args = bindArguments(entry, call, binder);
  return applyEntry(
    entry,
    args.map((arg) => binder.steps.repeatable(arg)),
    binder.allowed('repeat', name),
  );
}

export function bindKeywordFunction(node: SQLValueFunction, binder: ExpressionBinder): Expr {
  const [name, hasPrecision] = [keywordOf(node).replace(/_n$/, ''), keywordOf(node).endsWith('_n')];
  if (!FUNCTIONS.has(name)) throw unsupported(name.toUpperCase());
  const dropped = hasPrecision ? SECOND_DIGITS - (node.typmod ?? 0) : 0;
  return dropped > 0 ? roundSeconds(applyFunction(name, [], binder), dropped) : applyFunction(name, [], binder);
}
