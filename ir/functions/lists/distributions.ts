import { invalidArgument } from '../../errors.ts';
import { and, caseOf, compare, exactLiteral, isNull, onlyIf } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { unpack } from '../../nested.ts';
import { BIGINT, DOUBLE, INTEGER, listOf, mapOf } from '../../types.ts';
import type { ScalarContext } from '../definition.ts';
import { subscripted } from '../nested/accessors.ts';
import { countOf, elementAt, elementType, fieldAt, listValue, retyped, sliceOf, valueOfKey } from '../nested/build.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, doubleLiteral, integerLiteral, nullOf } from '../typing/constants.ts';
import { isNumber } from '../typing/type-classes.ts';
import { folded, overList, transformed } from './loops.ts';
import { sorted, tallied, withoutNulls } from './sorting.ts';

const [ZERO, ONE, TWO] = [0, 1, 2].map(integerLiteral);

function median(given: Expr, context: ScalarContext): Expr {
  const { apply, repeatable } = context;
  const list = repeatable(withoutNulls(sorted(given)));
  const lower = convert(apply('/', [apply('-', [countOf(list), ONE]), TWO]), INTEGER);
  if (!isNumber(elementType(list))) return elementAt(list, lower);
  const middle = sliceOf(list, lower, convert(apply('-', [TWO, apply('%', [countOf(list), TWO])]), INTEGER));
  return apply('list_avg', [middle]);
}

/** The element at a fraction of the way through the sorted list, or else a value between two. Fractions may be a list. */
export function quantile(
  given: Expr,
  fractions: Expr,
  isContinuous: boolean,
  { apply, repeatable }: ScalarContext,
): Expr {
  const list = repeatable(withoutNulls(sorted(given)));
  const count = convert(countOf(list), DOUBLE);
  const at = (place: Expr) => elementAt(list, convert(place, INTEGER));
  const one = (written: Expr): Expr => {
    const fraction = convert(written, DOUBLE);
    if (!isContinuous)
      return at(apply('greatest', [ZERO, apply('-', [apply('ceil', [apply('*', [count, fraction])]), ONE])]));
    const place = apply('*', [apply('-', [count, ONE]), fraction]);
    const [below, above] = ['floor', 'ceil'].map((rounding) => apply(rounding, [place]));
    const [low, high] = [below, above].map((each) => convert(at(each), DOUBLE));
    return apply('+', [low, apply('*', [apply('-', [high, low]), apply('-', [place, below])])]);
  };
  const constant = constantOf(
    convert(fractions.type.kind === 'list' ? fractions : listValue([fractions]), listOf(DOUBLE)),
  );
  if (
    !constant?.value ||
    !unpack(constant.type, constant.value).every((each) => typeof each === 'number' && each >= 0 && each <= 1)
  )
    throw invalidArgument('the fraction of a quantile must be a constant from 0 to 1');
  return fractions.type.kind === 'list' ? transformed(constant, one) : one(fractions);
}

/** Of the commonest elements, the one that comes first. */
function mode(given: Expr, { repeatable }: ScalarContext): Expr {
  const tallies = repeatable(tallied(given));
  const most = folded(tallies, exactLiteral(BIGINT, 0), (count, tally) =>
    caseOf([[compare('>', fieldAt(tally, 1), count), fieldAt(tally, 1)]], count),
  );
  return overList('list_mode', given, (loop, list) => {
    const [counts, wanted] = [retyped(tallies, mapOf(elementType(list), BIGINT)), most].map((each) => loop.input(each));
    const found = loop.variable('found', nullOf(elementType(list)));
    loop.forEach(list, (element) =>
      loop.when(and([isNull(found), compare('=', valueOfKey(counts, element), wanted)]), () =>
        loop.assign(found.column, element),
      ),
    );
    return found;
  });
}

function entropy(list: Expr, context: ScalarContext): Expr {
  const { apply } = context;
  const count = context.repeatable(convert(countOf(withoutNulls(list)), DOUBLE));
  return folded(tallied(list), doubleLiteral(0), (sum, tally) => {
    const share = apply('/', [convert(fieldAt(tally, 1), DOUBLE), count]);
    return apply('-', [sum, apply('*', [share, apply('log2', [share])])]);
  });
}

function histogram(list: Expr, { repeatable }: ScalarContext): Expr {
  const map = repeatable(retyped(tallied(list), mapOf(elementType(list), BIGINT)));
  return onlyIf(compare('>', countOf(map), ZERO), map);
}

function deviation(list: Expr, context: ScalarContext): Expr {
  const middle = context.repeatable(median(list, context));
  return median(
    transformed(list, (each) => context.apply('abs', [context.apply('-', [each, middle])])),
    context,
  );
}

/** The aggregates that depend on the elements' order, or on their being sorted. */
export const BY_POSITION = new Map<string, (list: Expr, context: ScalarContext) => Expr>([
  ['first', (list) => elementAt(list, ZERO)],
  ['last', (list) => subscripted(list, integerLiteral(-1))],
  ['median', median],
  ['mad', deviation],
  ['mode', mode],
  ['entropy', entropy],
  ['histogram', histogram],
  ['approx_count_distinct', (list) => countOf(tallied(list))],
]);
