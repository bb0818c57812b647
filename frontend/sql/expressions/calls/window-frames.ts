import type { WindowDef } from 'libpg-query';
import { expected, invalidArgument } from '../../../../ir/errors.ts';
import { call, caseOf, literal } from '../../../../ir/expressions/build.ts';
import type { Expr } from '../../../../ir/expressions/expression.ts';
import { operation } from '../../../../ir/functions/operation.ts';
import { minus, plus } from '../../../../ir/functions/scalar/arithmetic.ts';
import { convert, resolveAs } from '../../../../ir/functions/typing/casts.ts';
import { align, compareValues } from '../../../../ir/functions/typing/comparison.ts';
import { constantOf, integerLiteral } from '../../../../ir/functions/typing/constants.ts';
import { castToNumeric } from '../../../../ir/functions/typing/qualified-casts.ts';
import { isInteger, isNumber, UNRESOLVED } from '../../../../ir/functions/typing/type-classes.ts';
import { backward, earlier, forward, later } from '../../../../ir/functions/window/navigation.ts';
import type { Span } from '../../../../ir/plans/window.ts';
import { INT32 } from '../../../../ir/range.ts';
import { BIGINT, INTERVAL } from '../../../../ir/types.ts';
import type { SortedPartition } from '../../plans/partition.ts';
import { invalidQuery } from '../../syntax/refusals.ts';
import type { ExpressionBinder } from '../binder.ts';

// The bits of a window's `frameOptions`. Each bit for the end is twice that for the start.
const WRITTEN = 0x1;
const RANGE = 0x2;
const ROWS = 0x4;
const UNBOUNDED = 0x20 | 0x80;
const CURRENT_ROW = 0x200;
const PRECEDING = 0x800;
const EXCLUDE_CURRENT_ROW = 0x8000;
const EXCLUDE_GROUP = 0x10000;
const EXCLUDE_TIES = 0x20000;

const ZERO = integerLiteral(0);
const ONE = integerLiteral(1);

export const hasFrameClause = ({ frameOptions = 0 }: WindowDef): boolean => (frameOptions & WRITTEN) !== 0;

type FrameOffsets = readonly (Expr | undefined)[];

/** The offsets of a frame's start and end. What they need must be there before the window is. */
export const bindOffsets = ({ startOffset, endOffset }: WindowDef, binder: ExpressionBinder): FrameOffsets =>
  [startOffset, endOffset].map((node) => node && binder.steps.stable(binder.bind(node)));

/** The current row's frame: one span, or several in order if EXCLUDE cuts a hole into it. */
export function frameOf(window: WindowDef, partition: SortedPartition, offsets: FrameOffsets): Span[] {
  const { frameOptions: options = 0 } = window;
  const { row, peerStart, peerEnd } = partition;
  const [start, end] = [boundOf(window, false, partition, offsets[0]), boundOf(window, true, partition, offsets[1])];
  if (!(options & (EXCLUDE_CURRENT_ROW | EXCLUDE_GROUP | EXCLUDE_TIES))) return [{ start, end }];
  const hole =
    options & EXCLUDE_CURRENT_ROW ? { start: row, end: forward(row, ONE) } : { start: peerStart, end: peerEnd };
  const itself = options & EXCLUDE_TIES ? [{ start: later(start, row), end: earlier(end, forward(row, ONE)) }] : [];
  return [{ start, end: earlier(end, hole.start) }, ...itself, { start: later(start, hole.end), end }];
}

/** The position of a frame's first row, or that after its last. */
function boundOf(window: WindowDef, isEnd: boolean, partition: SortedPartition, written: Expr | undefined): Expr {
  const { frameOptions: options = 0 } = window;
  const has = (bit: number): boolean => (options & (isEnd ? 2 * bit : bit)) !== 0;
  const { row, size, peerStart, peerEnd, peerGroup, orderBy } = partition;
  if (has(UNBOUNDED)) return isEnd ? size : ZERO;

  const ownRow = isEnd ? forward(row, ONE) : row;
  if (has(CURRENT_ROW)) {
    if (options & ROWS) return ownRow;
    // RANGE and GROUPS take in the row's peers, which with no order are all the rows.
    if (!isEnd) return peerStart;
    return orderBy.length > 0 ? peerEnd : size;
  }

  const offset = expected(written, 'offset of a frame');
  if (options & RANGE) return valueBound(offset, has(PRECEDING), isEnd, partition);
  const moved = (position: Expr) => (has(PRECEDING) ? backward : forward)(position, countOf(offset));
  if (options & ROWS) return moved(ownRow);
  if (orderBy.length === 0) throw invalidQuery('a GROUPS frame needs an ORDER BY');
  return partition.seek(peerGroup, moved(peerGroup), isEnd, { descending: false, nullsFirst: false });
}

const badOffset = () => invalidArgument('the offset of a frame must not be negative or NULL');

const BAD_OFFSET = operation(
  'bad_offset',
  () => {
    throw badOffset();
  },
  { fails: true },
);

/** One that varies by row is checked in each. */
function checkedOffset(offset: Expr): Expr {
  const isValid = compareValues('>=', offset, resolveAs(literal(UNRESOLVED, '0'), offset.type));
  const constant = constantOf(isValid);
  if (!constant) return caseOf([[isValid, offset]], call(BAD_OFFSET, offset.type));
  if (constant.value !== 1) throw badOffset();
  return offset;
}

/** No partition has more rows than an INTEGER counts. */
function countOf(offset: Expr): Expr {
  const count = earlier(checkedOffset(convert(offset, BIGINT)), integerLiteral(INT32.max));
  const constant = constantOf(count);
  return constant ? integerLiteral(Number(constant.value)) : count;
}

/** Where the values that lie within an offset of the current row's begin or end. */
function valueBound(written: Expr, precedes: boolean, isEnd: boolean, partition: SortedPartition): Expr {
  if (partition.orderBy.length !== 1) throw invalidQuery('a RANGE frame with an offset needs exactly one ORDER BY key');
  const [key] = partition.orderBy;
  const { type } = key.expr;
  const offset = checkedOffset(resolveAs(written, isNumber(type) ? type : INTERVAL));
  // The target must neither overflow, as an integer would, nor wrap at midnight, as a time would.
  const value = type.kind === 'time' ? convert(key.expr, INTERVAL) : key.expr;
  const distance = isInteger(type) && isInteger(offset.type) ? castToNumeric(offset) : offset;
  const [sorted, target] = align(value, (precedes === key.descending ? plus : minus)(value, distance));
  return partition.seek(sorted, target, isEnd, key);
}
