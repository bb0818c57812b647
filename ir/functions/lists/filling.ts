import { invalidArgument } from '../../errors.ts';
import { and, call, caseOf, compare, literal, or } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { isCallOf } from '../../expressions/nested-identities.ts';
import { PACK } from '../../expressions/primitives/nested.ts';
import { BIGINT, listOf } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { asElement, countOf, elementAt } from '../nested/build.ts';
import { cast } from '../typing/casts.ts';
import { unify } from '../typing/common-type.ts';
import { constantOf, integerLiteral } from '../typing/constants.ts';
import { UNRESOLVED } from '../typing/type-classes.ts';
import { beside, hasList } from './joining.ts';
import { overList } from './loops.ts';
import { strictly } from './searching.ts';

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

export const LIST_FILLING: readonly ScalarEntry[] = [
  {
    names: ['array_fill'],
    description: 'Copies of a value, in as many levels of lists as there are lengths.',
    example: ['array_fill(7, [2, 3])', '[[7, 7, 7], [7, 7, 7]]'],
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
