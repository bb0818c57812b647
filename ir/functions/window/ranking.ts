import { invalidArgument, SinterError } from '../../errors.ts';
import { call, caseOf, compare } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ADD, DIVIDE, MODULO } from '../../expressions/primitives/exact.ts';
import { BIGINT, INTEGER } from '../../types.ts';
import type { Overload, OverloadedEntry, RankedRows, WindowContext } from '../definition.ts';
import { decimalQuotient } from '../numbers/arithmetic.ts';
import { operation } from '../operation.ts';
import { minus, plus, times } from '../scalar/arithmetic.ts';
import { constantOf, doubleLiteral, integerLiteral } from '../typing/constants.ts';

const ONE = integerLiteral(1);

const POSITIVE = operation('positive', (count: number) => {
  if (count > 0) return count;
  throw invalidArgument('the argument of ntile or nth_value must be greater than zero');
});

/** An INTEGER argument that raises an error unless it is above zero. */
export const positive = (count: Expr): Expr => call(POSITIVE, INTEGER, count);

const fromOne = (position: Expr): Expr => call(ADD, BIGINT, position, ONE);

const ofPositions = (compute: (partition: RankedRows) => Expr): Overload<WindowContext>[] => [
  { params: [], build: (_, { partition }) => compute(partition) },
];

/** A count that varies is read in the partition's first row. */
const tileCount = (partition: RankedRows, count: Expr): Expr =>
  positive(constantOf(count) ?? partition.fetch(count, integerLiteral(0)));

/** The first `size % count` tiles have one row more than the others. */
function tileOf({ row, size }: RankedRows, count: Expr): Expr {
  const small = call(DIVIDE, INTEGER, size, count);
  const large = plus(small, ONE);
  const largeTiles = call(MODULO, INTEGER, size, count);
  const inLargeTile = compare('<', row, times(largeTiles, large));
  const inSmall = call(DIVIDE, INTEGER, minus(row, largeTiles), small);
  return plus(caseOf([[inLargeTile, call(DIVIDE, INTEGER, row, large)]], inSmall), ONE);
}

export const RANKING: readonly OverloadedEntry<WindowContext>[] = [
  {
    names: ['row_number'],
    description: "The row's number in its partition, from 1.",
    example: ['row_number() OVER (ORDER BY x)', '1, 2, 3, 4'],
    overloads: ofPositions(({ row }) => fromOne(row)),
  },
  {
    names: ['rank'],
    description: "The number of the first of the row's peers.",
    example: ['rank() OVER (ORDER BY x)', '1, 2, 2, 4'],
    overloads: ofPositions(({ peerStart }) => fromOne(peerStart)),
  },
  {
    names: ['dense_rank'],
    description: 'The rank, with no gaps.',
    example: ['dense_rank() OVER (ORDER BY x)', '1, 2, 2, 3'],
    overloads: ofPositions(({ peerGroup }) => {
      if (peerGroup) return fromOne(peerGroup);
      throw new SinterError('UNSUPPORTED', 'dense_rank with an ORDER BY of its own is not supported');
    }),
  },
  {
    names: ['percent_rank'],
    description: 'The rank, scaled to run from 0 to 1.',
    example: ['round(percent_rank() OVER (ORDER BY x), 2)', '0, 0.33, 0.33, 1'],
    overloads: ofPositions(({ peerStart, size }) =>
      caseOf([[compare('<=', size, ONE), doubleLiteral(0)]], decimalQuotient(peerStart, minus(size, ONE))),
    ),
  },
  {
    names: ['cume_dist'],
    description: 'The share of rows up to and including the peers.',
    example: ['cume_dist() OVER (ORDER BY x)', '0.25, 0.75, 0.75, 1'],
    overloads: ofPositions(({ peerEnd, size }) => decimalQuotient(peerEnd, size)),
  },
  {
    names: ['ntile'],
    description: "The row's tile, from 1, when the partition is cut into this many of nearly equal size.",
    example: ['ntile(3) OVER (ORDER BY x)', '1, 1, 2, 3'],
    overloads: [
      { params: [INTEGER], build: ([count], { partition }) => tileOf(partition, tileCount(partition, count)) },
    ],
  },
];
