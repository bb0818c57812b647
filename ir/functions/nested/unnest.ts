import { invalidArgument } from '../../errors.ts';
import { FALSE } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { BIGINT, BOOLEAN, MAX_NESTING } from '../../types.ts';
import type { OverloadedEntry, RowRepeater } from '../definition.ts';
import { plus } from '../scalar/arithmetic.ts';
import { constantOf, integerLiteral, nullOf } from '../typing/constants.ts';
import { countOf } from './build.ts';

/** How many levels of lists, and then of structs, a call of `unnest` takes apart. */
export function depthOf(recursive: Expr = FALSE, maxDepth: Expr = nullOf(BIGINT)): number {
  const [isRecursive, most] = [constantOf(recursive), constantOf(maxDepth)];
  if (!isRecursive || !most) throw invalidArgument('the options of unnest must be constants');
  if (most.value !== null && Number(most.value) < 1)
    throw invalidArgument('the max_depth of unnest must be at least 1');
  return most.value !== null ? Number(most.value) : isRecursive.value ? MAX_NESTING : 1;
}

function elementsOf([list, recursive, maxDepth]: readonly Expr[], repeat: RowRepeater): Expr {
  let value = list;
  for (let left = depthOf(recursive, maxDepth); left > 0 && value.type.kind === 'list'; left--)
    value = repeat.over(value);
  return value;
}

export const UNNEST: OverloadedEntry<RowRepeater> = {
  names: ['unnest', 'unlist'],
  description:
    'One row for each element of a list. Several lists advance together. In a select list, a struct gives a column for each field. `recursive => true` or `max_depth => n` go further in.',
  example: ['unnest(ARRAY[1, NULL, 3])', '1, NULL, 3'],
  replaceable: true,
  named: { value: nullOf(BIGINT), recursive: FALSE, max_depth: nullOf(BIGINT) },
  overloads: (['list', 'struct'] as const).map((kind) => ({
    params: [kind, BOOLEAN, BIGINT],
    required: 1,
    build: elementsOf,
  })),
};

/** The position of each element that `unnest` gives, counted from 1. */
export const SUBSCRIPTS: OverloadedEntry<RowRepeater> = {
  names: ['generate_subscripts'],
  description: 'One row for each position in a list, from 1. The second argument must be 1.',
  example: ['generate_subscripts(ARRAY[7, 8], 1)', '1, 2'],
  replaceable: true,
  overloads: [
    {
      params: ['list', BIGINT],
      build([list, dimension], repeat) {
        if (constantOf(dimension)?.value !== 1n)
          throw invalidArgument('generate_subscripts takes only the dimension 1');
        return plus(repeat(countOf(list)), integerLiteral(1));
      },
    },
  ],
};
