import { invalidArgument, SinterError } from '../../errors.ts';
import { and, call, caseOf, coalesce, compare, isNull, literal, not, or } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { isCallOf } from '../../expressions/nested-identities.ts';
import { PACK } from '../../expressions/primitives/nested.ts';
import { CONCAT } from '../../expressions/primitives/text.ts';
import { BIGINT, BOOLEAN, listOf, nestingOf, typeName } from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { sliced, subscripted } from '../nested/accessors.ts';
import { asElement, countOf, elementAt, elementType, listValue, structValue, unlessNull } from '../nested/build.ts';
import { cast, resolveAs } from '../typing/casts.ts';
import { unify } from '../typing/common-type.ts';
import { compareValues } from '../typing/comparison.ts';
import { constantOf, integerLiteral } from '../typing/constants.ts';
import { asNested, shapeOf } from '../typing/shaped-text.ts';
import { UNRESOLVED, UNTYPED } from '../typing/type-classes.ts';
import { Loop } from './loop.ts';
import { filtered, joinedFrom, overList, single, transformed } from './loops.ts';
import { strictly } from './searching.ts';

const orEmpty = (list: Expr): Expr => coalesce([list, literal(list.type, '')]);

/** A NULL counts as an empty list, unless all are NULL. */
function concatenated(given: readonly Expr[], { repeatable }: ScalarContext): Expr {
  const lists = unify(given, 'joining lists').map(repeatable);
  const all = lists.map(orEmpty).reduce((a, b) => call(CONCAT, a.type, a, b));
  return caseOf([[and(lists.map(isNull)), literal(all.type, null)]], all);
}

/** A value as a list that can be joined to another. */
const beside = (list: Expr, value: Expr): Expr =>
  listValue([elementType(list) === UNTYPED ? value : resolveAs(value, elementType(list))]);

const hasList = (args: readonly Expr[]): boolean => args.some(({ type }) => type.kind === 'list');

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

function flattened(list: Expr): Expr {
  const type = elementType(list);
  if (type === UNTYPED) return unlessNull(list, literal(list.type, ''));
  if (type.kind === 'list') return joinedFrom('flatten', list, (inner) => inner);
  throw new SinterError('TYPE_MISMATCH', `flatten takes a list of lists, not ${typeName(list.type)}`);
}

/** A last argument that is true cuts the result to the shortest list. */
function zipped(args: readonly Expr[]): Expr {
  const last = args[args.length - 1];
  const hasOption = last.type.kind === 'boolean' && args.length > 1;
  const loop = new Loop();
  const lists = (hasOption ? args.slice(0, -1) : args).map((list) => orEmpty(asNested(list, 'list')));
  const readers = lists.map((list) => loop.reader(loop.input(list)));
  const [some, all] = [or, and].map((connect) => connect(readers.map(({ hasMore }) => hasMore)));
  const [rows, made] = [loop.collector(), [] as Expr[]];
  loop.while(
    () => (hasOption ? caseOf([[last, all]], some) : some),
    () => {
      made.push(single(structValue(readers.map(({ next }) => next().element))));
      rows.add(made[0]);
    },
  );
  return loop.finish('list_zip', rows.result(made[0].type));
}

/** A length for `array_fill`, which PostgreSQL holds to be a count. */
const DIMENSION: Operation = {
  name: 'dimension',
  acceptsNull: true,
  neverNull: true,
  evaluate([length]) {
    if (length === null || Number(length) < 0) throw invalidArgument('the lengths of array_fill must be 0 or more');
    return length;
  },
};

/** The number of lengths decides the type, so the query has to spell it out. */
function filled([value, lengths]: readonly Expr[]): Expr {
  const known = constantOf(countOf(lengths))?.value ?? (isCallOf(PACK, lengths) ? lengths.args.length : undefined);
  if (!known) throw invalidArgument('array_fill needs a list with a fixed number of lengths, such as [2, n]');
  const sizes = Array.from({ length: Number(known) }, (_, at) =>
    call(DIMENSION, BIGINT, cast(elementAt(lengths, integerLiteral(at)), BIGINT)),
  );
  const copies = sizes.reduceRight(
    (element, size) => resized([literal(listOf(element.type), ''), size, element]),
    asElement(value),
  );
  return caseOf([[or(sizes.map((size) => compare('=', size, literal(BIGINT, 0n)))), literal(copies.type, '')]], copies);
}

/** The first `size` elements, and as many fillers as that lacks. */
function resized([given, size, filler]: readonly Expr[]): Expr {
  const [list, padding] = unify([given, beside(given, filler ?? literal(UNRESOLVED, null))], 'list_resize');
  return overList('list_resize', list, (loop, elements) => {
    const [{ hasMore, next }, result] = [loop.reader(elements), loop.collector()];
    const [wanted, pad] = [size, padding].map((value) => loop.input(value));
    loop.while(
      (position) => compare('<', position, wanted),
      () =>
        loop.when(
          hasMore,
          () => result.add(next().packed),
          () => result.add(pad),
        ),
    );
    return result.result(list.type);
  });
}

const repeated = (given: Expr, times: Expr): Expr =>
  overList('list_repeat', given, (loop, list) => {
    const [result, count] = [loop.collector(), loop.input(times)];
    loop.while(
      (round) => and([compare('<', round, count), compare('<>', list, literal(list.type, ''))]),
      () => result.add(list),
    );
    return result.result(list.type);
  });

const ofList = (build: (list: Expr) => Expr): Overload<ScalarContext>[] => [
  { params: ['list'], build: ([list], { repeatable }) => build(repeatable(list)) },
];

const adding = (order: 'after' | 'before', listAt: number): Overload<ScalarContext>[] => [
  {
    params: listAt === 0 ? ['list', 'unresolved'] : ['unresolved', 'list'],
    build(args, context) {
      const lists = [args[listAt], beside(args[listAt], args[1 - listAt])];
      return concatenated(order === 'after' ? lists : lists.reverse(), context);
    },
  },
];

export const LIST_EDITING: readonly ScalarEntry[] = [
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
  {
    names: ['array_pop_back'],
    description: 'The list without its last element.',
    example: ['array_pop_back([4, 5])', '[4]'],
    overloads: ofList((list) => sliced(list, integerLiteral(1), integerLiteral(-2))),
  },
  {
    names: ['array_pop_front'],
    description: 'The list without its first element.',
    example: ['array_pop_front([4, 5])', '[5]'],
    overloads: ofList((list) => sliced(list, integerLiteral(2))),
  },
  {
    names: ['array_remove'],
    description: 'The list without the elements that equal a value, which may be NULL.',
    example: ['array_remove([4, NULL, 5], NULL)', '[4, 5]'],
    overloads: [
      {
        params: ['list', 'unresolved'],
        build([list, value], { repeatable }) {
          const unwanted = repeatable(value);
          return filtered(list, (element) => not(compareValues('same', element, unwanted)));
        },
      },
    ],
  },
  {
    names: ['array_replace'],
    description: 'The list with the third argument in the place of each element that equals the second.',
    example: ['array_replace([4, 5], 5, 0)', '[4, 0]'],
    overloads: [
      {
        params: ['list', 'unresolved', 'unresolved'],
        build([list, ...values], { repeatable }) {
          const [from, to] = values.map(repeatable);
          return transformed(list, (element) => {
            const [kept, replaced] = unify([element, to], 'array_replace');
            return caseOf([[compareValues('same', element, from), replaced]], kept);
          });
        },
      },
    ],
  },
  {
    names: ['flatten'],
    description: 'The elements of the lists in a list.',
    example: ['flatten([[4], NULL, [5, 6]])', '[4, 5, 6]'],
    overloads: ofList(flattened),
  },
  {
    names: ['list_zip', 'array_zip'],
    description: 'A row of the elements at each position. A last argument that is true stops at the shortest list.',
    example: ["list_zip([4, 5], ['a'])", '[(4, a), (5, NULL)]'],
    overloads: [{ params: ['unresolved'], variadic: true, build: zipped }],
  },
  {
    names: ['list_select', 'array_select'],
    description: 'The elements at a list of positions.',
    example: ['list_select([4, 5, 6], [3, 1])', '[6, 4]'],
    overloads: [
      strictly(['list', listOf(BIGINT)], (list, places) => transformed(places, (at) => subscripted(list, at))),
    ],
  },
  {
    names: ['list_where', 'array_where'],
    description: 'The elements at the positions where a list of booleans is true.',
    example: ['list_where([4, 5], [false, true])', '[5]'],
    overloads: [
      strictly(['list', listOf(BOOLEAN)], (list, mask) =>
        overList('list_where', mask, (loop, flags) => {
          const [{ next }, kept] = [loop.reader(loop.input(list)), loop.collector()];
          loop.forEach(flags, (isKept) => {
            const element = single(next().element);
            loop.when(isKept, () => kept.add(element));
          });
          return kept.result(list.type);
        }),
      ),
    ],
  },
  {
    names: ['array_fill'],
    description: 'Copies of a value, in as many levels of lists as there are lengths.',
    example: ['array_fill(7, [2, 3])', '[[7, 7, 7], [7, 7, 7]]'],
    replaceable: true,
    overloads: [{ params: ['unresolved', 'list'], build: filled }],
  },
  {
    names: ['list_resize', 'array_resize'],
    description: 'The list cut to a length, or filled up with a value or else with NULL.',
    example: ['list_resize([4], 3, 0)', '[4, 0, 0]'],
    overloads: [{ params: ['list', BIGINT, 'unresolved'], required: 2, build: resized }],
  },
  {
    names: ['repeat'],
    description: 'The elements of a list, some number of times.',
    example: ['repeat([4, 5], 2)', '[4, 5, 4, 5]'],
    overloads: [{ ...strictly(['list', BIGINT], repeated), claims: hasList }],
  },
];
