import type { ColumnDefinition } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { intersect, isEmpty, type Range } from '../../../ir/range.ts';
import { withArena } from '../../memory/arena.ts';
import type { BlockScope } from '../../memory/block.ts';
import type { Integers, Sequence, WideIntegers } from '../encodings/sequence.ts';
import { findDistinct, knownCoding } from '../encodings/sequences/find-coding.ts';
import { compareRows } from '../encodings/sequences/limbs.ts';
import { isListType, ListSplitter } from '../nested/split.ts';
import type { Segment } from '../segment.ts';
import { sketchOfColumn } from '../statistics/column-sketch.ts';
import { extremesOf } from '../statistics/extremes.ts';
import { holdsJson } from '../statistics/json-texts.ts';
import { sampleOfColumn } from '../statistics/segment-sample.ts';
import type { ColumnValues } from './column-builder.ts';
import { proposalFor } from './proposal.ts';
import { SegmentTarget } from './target.ts';
import { validityOf } from './validity.ts';

/** The error for a NULL in a column that allows none. */
export function nullViolation({ name }: ColumnDefinition): SinterError {
  return new SinterError('CONSTRAINT_VIOLATION', `null value in column "${name}" violates its NOT NULL constraint`);
}

/** Whether a column's values are stored as offsets over their elements. Otherwise a list or a map stays packed. */
export const isSplit = ({ type, compression, isScratch }: ColumnDefinition): boolean =>
  isListType(type) && compression === undefined && !isScratch;

/** Compresses one column of a row group, and gathers its statistics. It keeps to `previous` if that costs little. */
export const encodeSegment: typeof encode = (...args) => withArena(() => encode(...args));

function encode(
  column: ColumnDefinition,
  values: ColumnValues,
  previous: Segment | undefined,
  blocks: BlockScope,
): Segment {
  const { sequence, nulls, nullCount, textBytes } = values;
  if (column.notNull && nullCount > 0) throw nullViolation(column);
  if (isSplit(column) && isListType(column.type) && sequence.kind === 'texts' && !sequence.symbols) {
    const splitter = new ListSplitter(column.name, sequence, blocks, (...leaf) => encodeSegment(...leaf, blocks));
    const statistics = { sketch: sketchOfColumn(values), sample: sampleOfColumn(values), textBytes };
    return { ...splitter.split(column.type, nulls, previous), ...statistics };
  }
  const target = new SegmentTarget(blocks);
  const encoded = proposalFor(column, values, previous).write(target);
  const validity = nullCount > 0 ? target.append(validityOf(nulls)) : undefined;
  const rows = sequence.count;
  const exact = sequence.kind === 'integers' || sequence.kind === 'wide';
  const range = rangeOf(values);
  const order = exact && nullCount === 0 ? orderOf(sequence) : 'none';
  const unique = order === 'strict' || (nullCount === 0 && mayProveUnique(range, previous) && allDistinct(sequence));
  return {
    block: target.finish(),
    encoded,
    rows,
    nullCount,
    validity,
    range,
    sorted: order !== 'none',
    unique,
    sketch: sketchOfColumn(values),
    extremes: extremesOf(values),
    sample: sampleOfColumn(values),
    ...(textBytes !== undefined && { textBytes }),
    ...(column.type.kind === 'varchar' && holdsJson(values) && { holdsJson: true }),
  };
}

/** A column is proven unique only if each segment is, and their ranges lie apart. Otherwise a look is not worth it. */
function mayProveUnique(range: Range | undefined, previous: Segment | undefined): boolean {
  return !previous || (previous.unique && !!range && !!previous.range && isEmpty(intersect(range, previous.range)));
}

/** The least and the greatest value of an exact column, if it has any. */
export function rangeOf({ sequence, nullCount }: ColumnValues): Range | undefined {
  const exact = sequence.kind === 'integers' || sequence.kind === 'wide';
  return exact && nullCount < sequence.count ? { min: BigInt(sequence.min), max: BigInt(sequence.max) } : undefined;
}

type Order = 'strict' | 'ascending' | 'none';

/** The first window nearly always shows that there is no order, and the rest then stays packed. */
function orderOf(sequence: Integers | WideIntegers): Order {
  if (sequence.kind === 'integers') return orderIn(sequence.window(0)) === 'none' ? 'none' : orderIn(sequence.values());
  const limbs = sequence.limbs();
  let strict = true;
  for (let row = 1; row < sequence.count; row++) {
    const step = compareRows(limbs, row, row - 1);
    if (step < 0) return 'none';
    strict &&= step > 0;
  }
  return strict ? 'strict' : 'ascending';
}

function orderIn(values: Float64Array): Order {
  let strict = true;
  for (let i = 1; i < values.length; i++) {
    if (values[i] < values[i - 1]) return 'none';
    if (values[i] === values[i - 1]) strict = false;
  }
  return strict ? 'strict' : 'ascending';
}

/** Doubles are left out, because those with different bits may still be equal. */
function allDistinct(sequence: Sequence): boolean {
  if (sequence.kind === 'doubles') return false;
  return (
    (knownCoding(sequence)?.entries.count ?? findDistinct(sequence, sequence.count)?.firstRows.length) ===
    sequence.count
  );
}
