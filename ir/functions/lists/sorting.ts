import { invalidArgument } from '../../errors.ts';
import { call, compare, exactLiteral, FALSE, isNull, not, or, TRUE } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ADD, MULTIPLY } from '../../expressions/primitives/exact.ts';
import { BIGINT, BOOLEAN, VARCHAR } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { countOf, elementType, fieldAt, structValue } from '../nested/build.ts';
import { comparable } from '../typing/comparison.ts';
import { constantOf, integerLiteral, nullOf } from '../typing/constants.ts';
import { hasComparisonKey } from '../typing/type-classes.ts';
import { filtered, overList, single, transformed } from './loops.ts';
import { REVERSE, SORT } from './primitives.ts';

interface ListOrder {
  readonly descending: Expr;
  readonly nullsFirst: Expr;
}

const ASCENDING: ListOrder = { descending: FALSE, nullsFirst: FALSE };

const byBytes = (list: Expr, { descending, nullsFirst }: ListOrder, dropsRepeats = FALSE): Expr =>
  call(SORT, list.type, list, descending, nullsFirst, dropsRepeats);

/** Sorts by a key that stands before each result. The first field puts the NULLs in their place. */
function byKeys(list: Expr, order: ListOrder, result: (element: Expr, position: Expr) => Expr): Expr {
  const isLate = compare('<>', order.nullsFirst, order.descending);
  const keyed = transformed(list, (element, position) =>
    structValue([compare('<>', isNull(element), isLate), comparable(element), result(element, position)]),
  );
  return transformed(byBytes(keyed, order), (triple) => fieldAt(triple, 2));
}

export const sorted = (list: Expr, order = ASCENDING): Expr =>
  hasComparisonKey(elementType(list)) ? byKeys(list, order, (element) => element) : byBytes(list, order);

export const withoutNulls = (list: Expr): Expr => filtered(list, (element) => not(isNull(element)));

/** A struct for each different element that is not NULL, in order: the element, and how often it occurs. */
export const tallied = (given: Expr): Expr =>
  overList('list_tally', withoutNulls(sorted(given)), (loop, list) => {
    const tallies = loop.collector();
    const latest = loop.variable('latest', nullOf(elementType(list)));
    const count = loop.variable('count', nullOf(BIGINT));
    const tally = single(structValue([latest, count], ['key', 'value']));
    const close = () => loop.when(not(isNull(count)), () => tallies.add(tally));
    loop.forEach(list, (element) =>
      loop.when(
        or([isNull(count), compare('<>', comparable(element), comparable(latest))]),
        () => {
          close();
          loop.assign(latest.column, element);
          loop.assign(count.column, exactLiteral(BIGINT, 1));
        },
        () => loop.assign(count.column, call(ADD, BIGINT, count, integerLiteral(1))),
      ),
    );
    close();
    return tallies.result(tally.type);
  });

/** The different elements that are not NULL, in order. */
export const distinct = (list: Expr): Expr =>
  hasComparisonKey(elementType(list))
    ? transformed(tallied(list), (tally) => fieldAt(tally, 0))
    : withoutNulls(byBytes(list, ASCENDING, TRUE));

/** Which of two spellings a constant is. */
function choice(option: Expr, no: string, yes: string): Expr {
  const written = String(constantOf(option)?.value)
    .toUpperCase()
    .replace(/[\s_]+/g, ' ');
  if (written === no || written === yes) return written === yes ? TRUE : FALSE;
  throw invalidArgument(`the order of a list must be the constant '${no}' or '${yes}'`);
}

function orderOf(descending: Expr, nulls: Expr | undefined): ListOrder {
  return { descending, nullsFirst: nulls ? choice(nulls, 'NULLS LAST', 'NULLS FIRST') : descending };
}

const ordering = (build: (list: Expr, order: ListOrder) => Expr): Overload<unknown> => ({
  params: ['list', VARCHAR, VARCHAR],
  required: 1,
  build: ([list, direction, nulls]) =>
    build(list, orderOf(direction ? choice(direction, 'ASC', 'DESC') : FALSE, nulls)),
});

/** Equal elements keep their order, so for a descending sort the positions count down. */
const graded = (list: Expr, order: ListOrder): Expr => {
  const sign = exactLiteral(BIGINT, order.descending === TRUE ? -1 : 1);
  const signed = (position: Expr) => call(MULTIPLY, BIGINT, position, sign);
  const positions = byKeys(list, order, (_, position) => signed(call(ADD, BIGINT, position, integerLiteral(1))));
  return transformed(positions, signed);
};

export const LIST_SORTING: readonly ScalarEntry[] = [
  {
    names: ['list_sort', 'array_sort'],
    description:
      "The elements in order. Optional: `'DESC'`, and `'NULLS FIRST'` or `'NULLS LAST'`, or two booleans for these.",
    example: ["list_sort([5, NULL, 6], 'DESC', 'NULLS LAST')", '[6, 5, NULL]'],
    overloads: [
      ordering(sorted),
      {
        params: ['list', BOOLEAN, BOOLEAN],
        required: 2,
        build: ([list, descending, nullsFirst = descending]) => sorted(list, { descending, nullsFirst }),
      },
    ],
  },
  {
    names: ['list_reverse_sort', 'array_reverse_sort'],
    description: 'The elements in descending order. Optional: where the NULLs go.',
    example: ['list_reverse_sort([5, 6])', '[6, 5]'],
    overloads: [
      { params: ['list', VARCHAR], required: 1, build: ([list, nulls]) => sorted(list, orderOf(TRUE, nulls)) },
    ],
  },
  {
    names: ['list_grade_up', 'array_grade_up', 'grade_up'],
    description: 'The positions of the elements, in the order in which `list_sort` puts those.',
    example: ['list_grade_up([6, 4, 5])', '[2, 3, 1]'],
    overloads: [ordering(graded)],
  },
  {
    names: ['list_reverse', 'array_reverse'],
    description: 'The elements from the last to the first.',
    example: ['list_reverse([4, 5])', '[5, 4]'],
    overloads: [{ params: ['list'], build: ([list]) => call(REVERSE, list.type, list) }],
  },
  {
    names: ['list_distinct', 'array_distinct'],
    description: 'The different elements, in order, without NULL.',
    example: ['list_distinct([5, 4, NULL, 5])', '[4, 5]'],
    overloads: [{ params: ['list'], build: ([list]) => distinct(list) }],
  },
  {
    names: ['list_unique', 'array_unique', 'list_approx_count_distinct'],
    description: 'The number of different elements that are not NULL.',
    example: ['list_unique([5, 4, NULL, 5])', '2'],
    overloads: [{ params: ['list'], build: ([list]) => countOf(distinct(list)) }],
  },
];
