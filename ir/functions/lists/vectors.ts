import { invalidArgument } from '../../errors.ts';
import { call, caseOf, compare, isNull, or } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { DOUBLE, listOf } from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { unlessNull } from '../nested/build.ts';
import { operation } from '../operation.ts';
import { doubleLiteral } from '../typing/constants.ts';
import { Loop } from './loop.ts';

const NO_VECTORS = operation(
  'no_vectors',
  () => {
    throw invalidArgument('the two lists must be equally long, and hold no NULL');
  },
  { fails: true, seldom: true, acceptsNull: true },
);

type Apply = ScalarContext['apply'];

/** A function of some sums over the pairs of elements. */
const ofSums = (
  terms: (x: Expr, y: Expr, apply: Apply) => (readonly [Expr, Expr])[],
  finish: (sums: readonly Expr[], apply: Apply) => Expr,
): Overload<ScalarContext>[] => [
  {
    params: [listOf(DOUBLE), listOf(DOUBLE)],
    build(args, { apply }) {
      const loop = new Loop();
      const lists = args.map((list) => loop.input(list));
      const readers = lists.map((list, at) => loop.reader(unlessNull(lists[1 - at], list)));
      const [x, y] = ['x', 'y'].map((name) => loop.variable(name, doubleLiteral(0)));
      const products = terms(x, y, apply).map((factors) => apply('*', factors));
      const sums = products.map(() => loop.variable('sum', doubleLiteral(0)));
      loop.while(
        () => or(readers.map(({ hasMore }) => hasMore)),
        () => {
          for (const [at, { column }] of [x, y].entries()) loop.assign(column, readers[at].next().element);
          loop.when(or([isNull(x), isNull(y)]), () => loop.assign(x.column, call(NO_VECTORS, DOUBLE, x)));
          for (const [at, sum] of sums.entries()) loop.assign(sum.column, apply('+', [sum, products[at]]));
        },
      );
      return loop.finish('vector_sums', unlessNull(lists[0], unlessNull(lists[1], finish(sums, apply))));
    },
  },
];

function cosine([product, a, b]: readonly Expr[], apply: Apply): Expr {
  const quotient = apply('/', [product, apply('nullif', [apply('sqrt', [apply('*', [a, b])]), doubleLiteral(0)])]);
  const beyond = (limit: number) =>
    [compare(limit > 0 ? '>' : '<', quotient, doubleLiteral(limit)), doubleLiteral(limit)] as const;
  return caseOf([beyond(1), beyond(-1)], quotient);
}

const squares = (x: Expr, y: Expr): [Expr, Expr][] => [
  [x, y],
  [x, x],
  [y, y],
];

export const VECTORS: readonly ScalarEntry[] = [
  {
    names: ['list_dot_product', 'list_inner_product', 'array_dot_product', 'array_inner_product'],
    description: 'The sum of the products of the elements. The lists must be equally long, and hold no NULL.',
    example: ['list_dot_product([1, 2], [3, 4])', '11'],
    overloads: ofSums(
      (x, y) => [[x, y]],
      ([sum]) => sum,
    ),
  },
  {
    names: ['list_distance', 'array_distance'],
    description: 'The Euclidean distance between two points.',
    example: ['list_distance([0, 0], [3, 4])', '5'],
    overloads: ofSums(
      (x, y, apply) => [[apply('-', [x, y]), apply('-', [x, y])]],
      (sums, apply) => apply('sqrt', sums),
    ),
  },
  {
    names: ['list_cosine_similarity', 'array_cosine_similarity'],
    description: 'The cosine of the angle between two vectors; NULL if one has no length.',
    example: ['list_cosine_similarity([1, 0], [3, 4])', '0.6'],
    overloads: ofSums(squares, cosine),
  },
  {
    names: ['list_cosine_distance', 'array_cosine_distance'],
    description: 'One less that cosine.',
    example: ['list_cosine_distance([1, 0], [0, 1])', '1'],
    overloads: ofSums(squares, (sums, apply) => apply('-', [doubleLiteral(1), cosine(sums, apply)])),
  },
];
