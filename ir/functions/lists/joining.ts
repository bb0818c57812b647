import { and, call, caseOf, coalesce, isNull, literal } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { CONCAT } from '../../expressions/primitives/text.ts';
import { nestingOf } from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { elementType, listValue } from '../nested/build.ts';
import { resolveAs } from '../typing/casts.ts';
import { unify } from '../typing/common-type.ts';
import { asNested, shapeOf } from '../typing/shaped-text.ts';
import { UNRESOLVED, UNTYPED } from '../typing/type-classes.ts';

export const orEmpty = (list: Expr): Expr => coalesce([list, literal(list.type, '')]);

/** A NULL counts as an empty list, unless all are NULL. */
function concatenated(given: readonly Expr[], { repeatable }: ScalarContext): Expr {
  const lists = unify(given, 'joining lists').map(repeatable);
  const all = lists.map(orEmpty).reduce((a, b) => call(CONCAT, a.type, a, b));
  return caseOf([[and(lists.map(isNull)), literal(all.type, null)]], all);
}

/** A value as a list that can be joined to another. */
export const beside = (list: Expr, value: Expr): Expr =>
  listValue([elementType(list) === UNTYPED ? value : resolveAs(value, elementType(list))]);

export const hasList = (args: readonly Expr[]): boolean => args.some(({ type }) => type.kind === 'list');

/** An operand of `||` is an element if it is less deeply nested than the other. */
function joinedOperands(args: readonly Expr[], context: ScalarContext): Expr {
  const [deepest] = args
    .filter(({ type }) => type.kind === 'list')
    .sort((a, b) => nestingOf(b.type) - nestingOf(a.type));
  const asList = (value: Expr): Expr => {
    if (value.type === UNRESOLVED) return asNested(value, 'list', [deepest]);
    const type = shapeOf(value.type);
    const isElement = type.kind !== 'list' || (nestingOf(type) < nestingOf(deepest.type) && type.element !== UNTYPED);
    return isElement ? beside(deepest, value) : asNested(value, 'list');
  };
  return concatenated(args.map(asList), context);
}

const adding = (order: 'after' | 'before', listAt: number): Overload<ScalarContext>[] => [
  {
    params: listAt === 0 ? ['list', 'unresolved'] : ['unresolved', 'list'],
    build(args, context) {
      const lists = [args[listAt], beside(args[listAt], args[1 - listAt])];
      return concatenated(order === 'after' ? lists : lists.reverse(), context);
    },
  },
];

export const LIST_JOINING: readonly ScalarEntry[] = [
  {
    names: ['list_concat', 'list_cat', 'array_concat', 'array_cat'],
    description: 'The elements of all the lists. A NULL counts as an empty one, unless all are NULL.',
    example: ['list_concat([4], NULL, [5])', '[4, 5]'],
    overloads: [{ params: ['list'], variadic: true, build: concatenated }],
  },
  {
    names: ['||', 'concat'],
    description: 'With a list, the same. An operand may also be an element.',
    example: ['[4] || 5', '[4, 5]'],
    overloads: [{ params: ['unresolved'], variadic: true, claims: hasList, build: joinedOperands }],
  },
  {
    names: ['list_append', 'array_append', 'array_push_back'],
    description: 'The list, and then the value, which may be NULL.',
    example: ['list_append([4], 5)', '[4, 5]'],
    overloads: adding('after', 0),
  },
  {
    names: ['list_prepend', 'array_prepend'],
    description: 'The value, and then the list.',
    example: ['list_prepend(3, [4])', '[3, 4]'],
    overloads: adding('before', 1),
  },
  {
    names: ['array_push_front'],
    description: 'The same, with the list first.',
    example: ['array_push_front([4], 3)', '[3, 4]'],
    overloads: adding('before', 0),
  },
];
