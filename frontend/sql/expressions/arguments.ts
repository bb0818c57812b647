import type { FuncCall } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import type { OverloadedEntry } from '../../../ir/functions/definition.ts';
import { unknownName } from '../names/suggestions.ts';
import { bodyIf } from '../syntax/nodes.ts';
import { invalidQuery } from '../syntax/refusals.ts';
import type { ExpressionBinder } from './binder.ts';

/** A call's arguments by position. Those written as `name => value` move to their places, and defaults fill the gaps. */
export function bindArguments(
  { named }: OverloadedEntry<never>,
  { args = [] }: FuncCall,
  binder: ExpressionBinder,
): Expr[] {
  const firstNamed = args.findIndex((arg) => 'NamedArgExpr' in arg);
  if (!named || firstNamed < 0) return binder.bindAll(args);
  const names = Object.keys(named);
  const values = binder.bindAll(args.slice(0, firstNamed));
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
