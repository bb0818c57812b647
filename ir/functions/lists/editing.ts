import { SinterError } from '../../errors.ts';
import { and, caseOf, literal, not, or } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { BIGINT, BOOLEAN, listOf, typeName } from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { sliced, subscripted } from '../nested/accessors.ts';
import { elementType, structValue, unlessNull } from '../nested/build.ts';
import { unify } from '../typing/common-type.ts';
import { compareValues } from '../typing/comparison.ts';
import { integerLiteral } from '../typing/constants.ts';
import { asNested } from '../typing/shaped-text.ts';
import { UNTYPED } from '../typing/type-classes.ts';
import { orEmpty } from './joining.ts';
import { Loop } from './loop.ts';
import { filtered, joinedFrom, overList, single, transformed } from './loops.ts';
import { strictly } from './searching.ts';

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

const ofList = (build: (list: Expr) => Expr): Overload<ScalarContext>[] => [
  { params: ['list'], build: ([list], { repeatable }) => build(repeatable(list)) },
];

export const LIST_EDITING: readonly ScalarEntry[] = [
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
];
