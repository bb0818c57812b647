import { and, call, caseOf, compare, or } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ADD, SUBTRACT } from '../../expressions/primitives/exact.ts';
import type { Span } from '../../plans/window.ts';
import { BIGINT, INTEGER } from '../../types.ts';
import type { Overload, OverloadedEntry, WindowContext } from '../definition.ts';
import { greatest, least } from '../scalar/conditional.ts';
import { convert, resolved } from '../typing/casts.ts';
import { unify } from '../typing/common-type.ts';
import { integerLiteral, nullOf } from '../typing/constants.ts';
import { UNRESOLVED } from '../typing/type-classes.ts';
import { positive } from './ranking.ts';

const ZERO = integerLiteral(0);
const ONE = integerLiteral(1);

/** A position some rows later. It is a BIGINT, so that no distance overflows; its domain keeps it narrow. */
export const forward = (position: Expr, rows: Expr): Expr => call(ADD, BIGINT, position, rows);
/** A position some rows earlier. */
export const backward = (position: Expr, rows: Expr): Expr => call(SUBTRACT, BIGINT, position, rows);

/** The later of two positions. */
export const later = (a: Expr, b: Expr): Expr => greatest([convert(a, BIGINT), convert(b, BIGINT)]);
/** The earlier of two positions. */
export const earlier = (a: Expr, b: Expr): Expr => least([convert(a, BIGINT), convert(b, BIGINT)]);

/** A row that is left out has no position of its own: that of the next row stands for it. */
function besideGap(position: Expr, row: Expr, isLeftOut: Expr): Expr {
  const where = (operator: '=' | '>') => and([isLeftOut, compare(operator, position, row)]);
  return caseOf(
    [
      [where('>'), backward(position, ONE)],
      [where('='), nullOf(BIGINT)],
    ],
    position,
  );
}

const NEIGHBOUR_NAMES = { col: nullOf(UNRESOLVED), offset: ONE, default: nullOf(UNRESOLVED) };

const neighbour = (move: typeof forward): Overload<WindowContext>[] => [
  {
    params: ['unresolved', INTEGER, 'unresolved'],
    required: 1,
    build([operand, distance = ONE, substitute], { partition, isLeftOut }) {
      const moved = move(partition.row, distance);
      const at = isLeftOut ? besideGap(moved, partition.row, isLeftOut) : moved;
      if (!substitute) return partition.fetch(resolved(operand), at);
      const [value, fallback] = unify([operand, substitute], 'a window function and its default');
      const outside = or([compare('<', at, ZERO), compare('>=', at, partition.size)]);
      return caseOf([[outside, fallback]], partition.fetch(value, at));
    },
  },
];

/** The position `skipped` rows from one end of the spans; NULL if they hold too few. */
function positionAmong([span, ...rest]: readonly Span[], skipped: Expr, from: 'start' | 'end'): Expr {
  if (!span) return nullOf(BIGINT);
  const length = backward(span.end, span.start);
  const position = from === 'start' ? forward(span.start, skipped) : backward(span.end, forward(skipped, ONE));
  return caseOf(
    [[compare('<', skipped, length), position]],
    positionAmong(rest, backward(skipped, later(length, ZERO)), from),
  );
}

function inFrame(value: Expr, skipped: Expr, from: 'start' | 'end', { partition, frame }: WindowContext): Expr {
  const spans = frame().map(({ start, end }) => ({ start: later(start, ZERO), end: earlier(end, partition.size) }));
  return partition.fetch(value, positionAmong(from === 'start' ? spans : spans.toReversed(), skipped, from));
}

export const NAVIGATION: readonly OverloadedEntry<WindowContext>[] = [
  {
    names: ['lag'],
    description: 'The value one row back, or as many as given; before the partition, NULL or the third argument.',
    example: ['lag(x, 1, 0) OVER (ORDER BY x)', '0, 1, 2, 2'],
    overloads: neighbour(backward),
    looksAt: 'partition',
    named: NEIGHBOUR_NAMES,
  },
  {
    names: ['lead'],
    description: 'As `lag`, but ahead.',
    example: ['lead(x) OVER (ORDER BY x)', '2, 2, 7, NULL'],
    overloads: neighbour(forward),
    looksAt: 'partition',
    named: NEIGHBOUR_NAMES,
  },
  {
    names: ['first_value'],
    looksAt: 'frame',
    description: "The value in the frame's first row.",
    example: ['first_value(x) OVER (ORDER BY x ROWS 1 PRECEDING)', '1, 1, 2, 2'],
    overloads: [{ params: ['any'], build: ([value], window) => inFrame(value, ZERO, 'start', window) }],
  },
  {
    names: ['last_value'],
    looksAt: 'frame',
    description: "The value in the frame's last row.",
    example: ['last_value(x) OVER (ORDER BY x)', '1, 2, 2, 7'],
    overloads: [{ params: ['any'], build: ([value], window) => inFrame(value, ZERO, 'end', window) }],
  },
  {
    names: ['nth_value'],
    looksAt: 'frame',
    description: "The value in one of the frame's rows, counted from 1.",
    example: ['nth_value(x, 2) OVER (ORDER BY x)', 'NULL, 2, 2, 2'],
    overloads: [
      {
        params: ['any', INTEGER],
        build: ([value, nth], window) => inFrame(value, backward(positive(nth), ONE), 'start', window),
      },
    ],
  },
];
