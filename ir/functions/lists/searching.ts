import { and, call, caseOf, compare, FALSE, isNull, not, onlyIf, or, TRUE } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ADD } from '../../expressions/primitives/exact.ts';
import { INTEGER, type SqlType } from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { countOf, elementAt, elementType, positionOf, unlessNull } from '../nested/build.ts';
import { cast } from '../typing/casts.ts';
import { unify } from '../typing/common-type.ts';
import { compareValues } from '../typing/comparison.ts';
import { integerLiteral, nullOf } from '../typing/constants.ts';
import { unspelled } from '../typing/shaped-text.ts';
import { isInteger, UNTYPED } from '../typing/type-classes.ts';
import { filtered, folded, joinedFrom, single } from './loops.ts';
import { distinct, withoutNulls } from './sorting.ts';

export const has = (list: Expr, value: Expr): Expr => not(isNull(positionOf(list, value)));

const plusOne = (position: Expr): Expr => call(ADD, INTEGER, position, integerLiteral(1));

/** The overload of a function that gives NULL if either operand is, though its body would not. */
export const strictly = (
  params: Overload<ScalarContext>['params'],
  build: (a: Expr, b: Expr) => Expr,
): Overload<ScalarContext> => ({
  params,
  build(args, { repeatable }) {
    const [a, b] = args.map(repeatable);
    return unlessNull(a, unlessNull(b, build(a, b)));
  },
});

/** DuckDB takes booleans for 0 and 1 there. */
const besideNumbers = (list: Expr, other: Expr): Expr =>
  elementType(list).kind === 'boolean' && isInteger(elementType(other)) && elementType(other) !== UNTYPED
    ? cast(list, other.type)
    : list;

/** A test of two lists, the first of which is named once for each element of the second. */
const ofTwoLists = (test: (a: Expr, b: Expr) => Expr): Overload<ScalarContext>[] => [
  strictly(['list', 'list'], (a, b) => {
    const [first, second] = unify([besideNumbers(a, b), besideNumbers(b, a)], 'a comparison of lists');
    return test(first, second);
  }),
];

const hasValue = (list: Expr, element: Expr): Expr => and([not(isNull(element)), has(list, element)]);

const overlaps = (a: Expr, b: Expr): Expr => folded(b, FALSE, (found, element) => or([found, hasValue(a, element)]));

const covers = (a: Expr, b: Expr): Expr => folded(b, TRUE, (all, element) => and([all, hasValue(a, element)]));

export const LIST_SEARCHES: readonly ScalarEntry[] = [
  {
    names: ['len', 'length'],
    description: 'The number of elements.',
    example: ['len([4, NULL])', '2'],
    overloads: [{ params: ['list'], build: ([list]) => countOf(list) }],
  },
  {
    names: ['cardinality'],
    description: 'The number of elements of a list, or of entries of a map.',
    example: ['cardinality([4, NULL])', '2'],
    overloads: (['list', 'map'] as const).map((kind) => ({ params: [kind], build: ([value]) => countOf(value) })),
  },
  {
    names: ['array_length', 'array_upper'],
    description: "The number of elements. With a dimension it is PostgreSQL's, which is NULL for an empty list.",
    example: ['array_length([[4, 5, 6]], 2)', '3'],
    overloads: [{ params: ['list', INTEGER], required: 1, build: lengthInDimension }],
  },
  {
    names: ['array_ndims'],
    description: 'How many levels of lists there are, or NULL for an empty list.',
    example: ['array_ndims([[4], [5]])', '2'],
    replaceable: true,
    overloads: [
      {
        params: ['list'],
        build: ([list]) => onlyIf(compare('>', countOf(list), integerLiteral(0)), integerLiteral(levelsOf(list.type))),
      },
    ],
  },
  {
    names: ['array_lower'],
    description: '1, or NULL for an empty list.',
    example: ['array_lower([4], 1)', '1'],
    overloads: [{ params: ['list', INTEGER], build: (args) => unlessNull(lengthInDimension(args), integerLiteral(1)) }],
  },
  {
    names: ['list_contains', 'list_has', 'array_contains', 'array_has', 'contains'],
    description: 'Whether the value is an element.',
    example: ['list_contains([4, 5], 5)', 'true'],
    overloads: [strictly(['list', 'unresolved'], has)],
  },
  {
    names: ['in'],
    description: 'Written `x IN list`. As `contains`, but a nested value from a file is searched as such, not as text.',
    example: ['5 IN [4, 5]', 'true'],
    overloads: [
      {
        params: ['unresolved', 'unresolved'],
        build: ([whole, value], { apply }) => apply('contains', [unspelled(whole), value]),
      },
    ],
  },
  {
    names: ['list_position', 'list_indexof', 'array_position', 'array_indexof'],
    description: "The position of the value's first occurrence, from 1, or NULL. A NULL can be looked for.",
    example: ['list_position([4, 5], 5)', '2'],
    overloads: [{ params: ['list', 'unresolved'], build: ([list, value]) => plusOne(positionOf(list, value)) }],
  },
  {
    names: ['array_positions'],
    description: 'The positions of all its occurrences.',
    example: ['array_positions([4, 5, 4], 4)', '[1, 3]'],
    overloads: [
      {
        params: ['list', 'unresolved'],
        build: ([list, value], { repeatable }) => {
          const wanted = repeatable(value);
          return joinedFrom('array_positions', list, (element, at) =>
            onlyIf(compareValues('same', element, wanted), single(plusOne(at))),
          );
        },
      },
    ],
  },
  {
    names: ['list_has_any', 'array_has_any', '&&'],
    description: 'Whether two lists share an element that is not NULL.',
    example: ['[4, 5] && [5, 6]', 'true'],
    overloads: ofTwoLists(overlaps),
  },
  {
    names: ['list_has_all', 'array_has_all'],
    description: 'Whether the first list has each element of the second that is not NULL.',
    example: ['list_has_all([4, 5], [5, NULL])', 'true'],
    overloads: ofTwoLists((a, b) => covers(a, withoutNulls(b))),
  },
  {
    names: ['@>'],
    description: 'Whether the first list has each element of the second. A NULL is never found.',
    example: ['[4, 5] @> [5]', 'true'],
    overloads: ofTwoLists(covers),
  },
  {
    names: ['<@'],
    description: 'The same, with the lists exchanged.',
    example: ['[5, 6] <@ [4, 5]', 'false'],
    overloads: ofTwoLists((a, b) => covers(b, a)),
  },
  {
    names: ['list_intersect', 'array_intersect'],
    description: 'The different elements that two lists share, in order, without NULL.',
    example: ['list_intersect([6, 4, 5], [5, 6, 6])', '[5, 6]'],
    overloads: ofTwoLists((a, b) => filtered(distinct(a), (element) => has(b, element))),
  },
];

const levelsOf = (type: SqlType): number => (type.kind === 'list' ? 1 + levelsOf(type.element) : 0);

function lengthInDimension([list, dimension]: readonly Expr[]): Expr {
  if (!dimension) return countOf(list);
  const branches: [Expr, Expr][] = [];
  for (let level = list; level.type.kind === 'list'; level = elementAt(level, integerLiteral(0))) {
    const count = countOf(level);
    const isWanted = compare('=', dimension, integerLiteral(branches.length + 1));
    branches.push([and([isWanted, compare('>', count, integerLiteral(0))]), count]);
  }
  return caseOf(branches, nullOf(INTEGER));
}
