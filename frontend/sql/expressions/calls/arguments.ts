import type { FuncCall, Node } from 'libpg-query';
import { foldName } from '../../../../ir/catalog.ts';
import type { Expr } from '../../../../ir/expressions/expression.ts';
import type { Overload, OverloadedEntry, OverloadParameter } from '../../../../ir/functions/definition.ts';
import { listOfSeries } from '../../../../ir/functions/lists/series.ts';
import { structValue } from '../../../../ir/functions/nested/build.ts';
import { SERIES } from '../../../../ir/functions/series.ts';
import { builtInName } from '../../names/built-ins.ts';
import { unknownName } from '../../names/suggestions.ts';
import { bodyIf, stringsOf } from '../../syntax/nodes.ts';
import { invalidQuery } from '../../syntax/refusals.ts';
import type { ExpressionBinder } from '../binder.ts';
import { bindLambda } from './lambdas.ts';

/** A struct of arguments that are written as `name => value`, or are columns. */
function bindFields(args: readonly Node[], binder: ExpressionBinder): Expr {
  const names = args.map((node) => {
    const [named, column] = [bodyIf('NamedArgExpr', node), bodyIf('ColumnRef', node)];
    const name = named?.name ?? stringsOf(column?.fields).at(-1);
    if (!name) throw invalidQuery('each field of a struct needs a name, as in `name => value`');
    return binder.context.text.spelling(name, named ?? column ?? {});
  });
  return structValue(binder.bindAll(args.map((node) => bodyIf('NamedArgExpr', node)?.arg ?? node)), names);
}

/** `range(…)` or `generate_series(…)` as a list, for a place where rows would make no sense. */
export function seriesAsList(node: Node | undefined, binder: ExpressionBinder): Expr | undefined {
  const call = bodyIf('FuncCall', node);
  const name = call && builtInName(call.funcname);
  const entry = name && !binder.context.functions.get(name) && SERIES.find(({ names }) => names.includes(name));
  if (!entry) return undefined;
  return listOfSeries(
    entry,
    binder.bindAll(call.args).map((arg) => binder.steps.repeatable(arg)),
  );
}

/** Binds each argument as what some overload takes in its place. */
function bindInOrder(overloads: readonly Overload<never>[], args: readonly Node[], binder: ExpressionBinder): Expr[] {
  return args.map((node, at) => {
    const takes = (param: OverloadParameter) =>
      overloads.some(({ params, variadic }) => params[variadic ? Math.min(at, params.length - 1) : at] === param);
    const lambda = bodyIf('Lambda', node);
    if (lambda && takes('lambda')) return bindLambda(lambda, binder);
    return ('FuncCall' in node && takes('list') && seriesAsList(node, binder)) || binder.bind(node);
  });
}

/** A call's arguments by position. Those written as `name => value` move to their places, and defaults fill the gaps. */
export function bindArguments(
  { named, fieldsFrom, overloads }: OverloadedEntry<never>,
  { args = [] }: FuncCall,
  binder: ExpressionBinder,
): Expr[] {
  if (fieldsFrom !== undefined && args.length >= fieldsFrom)
    return [...binder.bindAll(args.slice(0, fieldsFrom)), bindFields(args.slice(fieldsFrom), binder)];
  const firstNamed = args.findIndex((arg) => 'NamedArgExpr' in arg);
  if (!named || firstNamed < 0) return bindInOrder(overloads, args, binder);
  const names = Object.keys(named);
  const values = bindInOrder(overloads, args.slice(0, firstNamed), binder);
  for (const node of args.slice(firstNamed)) {
    const { name, arg } = bodyIf('NamedArgExpr', node) ?? {};
    if (!name) throw invalidQuery('an argument with no name cannot follow a named one');
    const position = names.indexOf(foldName(name));
    if (position < 0) throw unknownName('UNDEFINED_FUNCTION', 'parameter', name, names);
    if (values[position]) throw invalidQuery(`the argument "${name}" is given twice`);
    values[position] = binder.bind(arg);
  }
  return Array.from(values, (value, i) => value ?? named[names[i]]);
}
