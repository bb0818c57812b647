import type { ColumnDefinition } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { validityOf } from '../../bitmap.ts';
import { withArena } from '../../memory/arena.ts';
import type { BlockScope } from '../../memory/block.ts';
import { isListType, ListSplitter } from '../nested/split.ts';
import type { Segment } from '../segment.ts';
import { sketchOfColumn } from '../statistics/column-sketch.ts';
import { extremesOf, rangeOf } from '../statistics/extremes.ts';
import { holdsJson } from '../statistics/json-texts.ts';
import { allDistinct, mayProveUnique, orderOf } from '../statistics/order.ts';
import { sampleOfColumn } from '../statistics/segment-sample.ts';
import type { ColumnValues } from './column-builder.ts';
import { proposalFor } from './proposal.ts';
import { SegmentTarget } from './target.ts';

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
