import type { FuncCall, Node, SQLValueFunction } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import type { FunctionEntry } from '../../../ir/functions/definition.ts';
import { FUNCTIONS } from '../../../ir/functions/registry.ts';
import { applyEntry } from '../../../ir/functions/typing/overloads.ts';
import { bindAggregate } from '../grouping/aggregate-calls.ts';
import { checkLimit } from '../limits.ts';
import { unknownName } from '../names/suggestions.ts';
import { bodyIf, stringsOf } from '../syntax/nodes.ts';
import { invalidQuery, refuseNode, unsupported } from '../syntax/refusals.ts';
import { bindWindowCall } from '../windows/window-calls.ts';
import { bindArguments } from './arguments.ts';
import { compareRows, comparisonNamed } from './rows.ts';
import type { Site } from './site.ts';

/** The name of a function, operator or type. The parser puts those that have a syntax of their own in a schema. */
export function builtInName(path: readonly Node[] | undefined): string {
  const parts = stringsOf(path);
  return foldName(parts.length === 2 && parts[0] === 'pg_catalog' ? parts[1] : parts.join('.'));
}

function entryNamed(name: string, { context: { functions } }: Site): FunctionEntry {
  const entry = FUNCTIONS.get(name) ?? functions.get(name);
  if (entry) return entry;
  if (/^\W+$/.test(name)) throw new SinterError('UNDEFINED_FUNCTION', `operator ${name} does not exist`);
  throw unknownName('UNDEFINED_FUNCTION', 'function', name, [...FUNCTIONS.keys(), ...functions.keys()]);
}

/** Calls a scalar function or operator of the registry. */
export function applyFunction(name: string, args: readonly Expr[], site: Site): Expr {
  const entry = entryNamed(name, site);
  checkLimit('arguments of a function', args.length);
  if (entry.kind !== 'scalar') throw invalidQuery(`${name} is not a scalar function`);
  return applyEntry(entry, args, site.context);
}

/** Applies the operator of ANY or ALL. */
export function applyOperator(name: string, left: readonly Expr[], right: readonly Expr[], site: Site): Expr {
  const comparison = comparisonNamed(name);
  if (comparison) return compareRows(comparison, left, right);
  const test = applyFunction(name, [...left, ...right], site);
  if (test.type.kind === 'boolean') return test;
  throw new SinterError('TYPE_MISMATCH', `ANY and ALL need an operator that gives a BOOLEAN, which ${name} does not`);
}

/** The parser gives the escape character the place of a length. */
function hasEscape({ args = [] }: FuncCall): boolean {
  const text = bodyIf('A_Const', args.at(2))?.sval;
  return text !== undefined && !/\d/.test(text.sval ?? '');
}

export function bindCall(call: FuncCall, site: Site): Expr {
  const name = builtInName(call.funcname);
  const entry = entryNamed(name, site);
  if (call.func_variadic) refuseNode('func_variadic');
  if (Boolean(call.agg_within_group) !== (entry.kind === 'ordered' && entry.withinGroup)) {
    throw call.agg_within_group
      ? unsupported(`${name} with WITHIN GROUP`)
      : invalidQuery(`${name} needs WITHIN GROUP (ORDER BY …)`);
  }
  if (name === 'count' && !call.agg_star && !call.args) throw invalidQuery('count needs an argument, or *');
  if (name !== 'count' && call.agg_star) throw invalidQuery('only count takes *, as in count(*)');
  if (name === 'substring' && hasEscape(call)) throw unsupported('SUBSTRING with SIMILAR and ESCAPE');
  if (call.over) return bindWindowCall(entry, call, call.over, site);
  if (entry.kind === 'aggregate' || entry.kind === 'ordered') return bindAggregate(entry, call, site);
  if (entry.kind === 'window') throw invalidQuery(`the window function ${name} needs an OVER clause`);
  if (call.agg_distinct || call.agg_order || call.agg_filter) {
    throw invalidQuery(`${name} is not an aggregate, so it takes no DISTINCT, ORDER BY or FILTER`);
  }
  if (entry.kind === 'scalar') return applyFunction(name, bindArguments(entry, call, site), site);
  if (site.steps.isInBranch) throw invalidQuery(`${name} is not allowed in CASE or COALESCE`);
  const args = bindArguments(entry, call, site);
  return applyEntry(
    entry,
    args.map((arg) => site.steps.repeatable(arg)),
    site.allowed('repeat', name),
  );
}

/** The name of a function such as CURRENT_DATE, which is written with no parentheses. */
export const keywordOf = ({ op = 'SVFOP_USER' }: SQLValueFunction): string => foldName(op.replace('SVFOP_', ''));

export function bindKeywordFunction(node: SQLValueFunction, site: Site): Expr {
  const name = keywordOf(node);
  if (!FUNCTIONS.has(name)) throw unsupported(name.toUpperCase().replace(/_N$/, ' with a precision'));
  return applyFunction(name, [], site);
}
