import { invalidArgument, SinterError } from '../../errors.ts';
import { call, compare, literal } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ADD } from '../../expressions/primitives/exact.ts';
import { BIGINT, BOOLEAN, type SqlType } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { elementType } from '../nested/build.ts';
import { operation } from '../operation.ts';
import { cast, valueType } from '../typing/casts.ts';
import { commonPair } from '../typing/common-type.ts';
import { integerLiteral } from '../typing/constants.ts';
import { UNRESOLVED, UNTYPED } from '../typing/type-classes.ts';
import { isLambda } from './lambda.ts';
import type { Loop } from './loop.ts';
import { filtered, folded, overList, transformed } from './loops.ts';

/** The body of a lambda for some values. It may have one more parameter, for the position from 1. */
function applied(lambda: Expr, loop: Loop, values: readonly Expr[], position: Expr, first = 1): Expr {
  if (!isLambda(lambda) || lambda.arity < values.length || lambda.arity > values.length + 1) {
    const needs = values.length === 1 ? 'one parameter' : 'two parameters';
    throw new SinterError('INVALID_QUERY', `this lambda needs ${needs}, and may have one more for the position`);
  }
  return lambda.inline(loop, [...values, call(ADD, BIGINT, position, integerLiteral(first))].slice(0, lambda.arity));
}

const NOTHING_TO_REDUCE = operation(
  'nothing_to_reduce',
  () => {
    throw invalidArgument('list_reduce of an empty list needs an initial value');
  },
  { fails: true, seldom: true },
);

function stateTypeFor(element: SqlType, { type, ...initial }: Expr): SqlType {
  if (type !== UNRESOLVED) return valueType(commonPair(element, type) ?? type);
  return valueType(element === UNTYPED && initial.kind === 'literal' && initial.value !== null ? type : element);
}

function reduced([given, lambda, initial]: readonly Expr[]): Expr {
  const type = initial ? stateTypeFor(elementType(given), initial) : valueType(elementType(given));
  if (initial)
    return folded(given, cast(initial, type), (state, element, position, loop) =>
      cast(applied(lambda, loop, [state, element], position), type),
    );
  return overList('list_reduce', given, (loop, list) => {
    const { hasMore, next } = loop.reader(list);
    const state = loop.variable('state', cast(next().element, type));
    loop.when(compare('=', list, literal(list.type, '')), () =>
      loop.assign(state.column, call(NOTHING_TO_REDUCE, type, list)),
    );
    loop.while(
      () => hasMore,
      (position) => loop.assign(state.column, cast(applied(lambda, loop, [state, next().element], position, 2), type)),
    );
    return state;
  });
}

export const LAMBDA_FUNCTIONS: readonly ScalarEntry[] = [
  {
    names: ['list_transform', 'list_apply', 'array_transform', 'array_apply', 'apply'],
    description: "The lambda's result for each element. A second parameter is the position, from 1.",
    example: ['list_transform([4, 5], (x, i) -> x * i)', '[4, 10]'],
    overloads: [
      {
        params: ['list', 'lambda'],
        build: ([list, lambda]) => transformed(list, (element, at, loop) => applied(lambda, loop, [element], at)),
      },
    ],
  },
  {
    names: ['list_filter', 'array_filter', 'filter'],
    description: 'The elements for which the lambda is true.',
    example: ['list_filter([4, 5, NULL], x -> x > 4)', '[5]'],
    overloads: [
      {
        params: ['list', 'lambda'],
        build: ([list, lambda]) =>
          filtered(list, (element, at, loop) => cast(applied(lambda, loop, [element], at), BOOLEAN)),
      },
    ],
  },
  {
    names: ['list_reduce', 'array_reduce', 'reduce'],
    description:
      'Combines the result so far with each element. It starts with the third argument, or else with the first element.',
    example: ['list_reduce([4, 5], (total, x) -> total + x, 100)', '109'],
    overloads: [{ params: ['list', 'lambda', 'unresolved'], required: 2, build: reduced }],
  },
];
