import type { ColumnDefinition } from '../../ir/catalog.ts';
import { SinterError } from '../../ir/errors.ts';
import { clearBit, fullBitmap } from '../bitmap.ts';
import type { Block, BlockScope } from '../block.ts';
import { choose, propose } from '../encodings/choose.ts';
import type { Recipe, Target } from '../encodings/encoding.ts';
import { findDistinct, hashesOf } from '../encodings/repeats.ts';
import type { Sequence } from '../encodings/sequence.ts';
import { ALIGNMENT } from '../memory.ts';
import type { Segment } from '../segment.ts';
import { sketchOf } from '../statistics/sketch.ts';
import type { ColumnValues } from './column-builder.ts';

const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** Gathers the arrays of one segment into a single block. */
class SegmentTarget implements Target {
  private readonly blocks: BlockScope;
  private readonly arrays: { readonly offset: number; readonly bytes: Uint8Array }[] = [];
  private size = 0;

  constructor(blocks: BlockScope) {
    this.blocks = blocks;
  }

  append(array: ArrayBufferView): number {
    const offset = Math.ceil(this.size / ALIGNMENT) * ALIGNMENT;
    this.arrays.push({ offset, bytes: bytesOf(array) });
    this.size = offset + array.byteLength;
    return offset;
  }

  share(array: ArrayBufferView): Block {
    return this.blocks.store(bytesOf(array));
  }

  finish(): Block {
    if (this.arrays.length === 1) return this.blocks.store(this.arrays[0].bytes);
    const contents = new Uint8Array(this.size);
    for (const { offset, bytes } of this.arrays) contents.set(bytes, offset);
    return this.blocks.store(contents);
  }
}

/** What steers the choice of a segment's format. */
export interface Guidance {
  /** The segment whose format and dictionary are kept if that costs little. */
  readonly previous?: Segment;
  /** Overrides the choice. */
  readonly recipe?: Recipe;
}

/** The error for a NULL in a column that allows none. */
export function nullViolation({ name }: ColumnDefinition): SinterError {
  return new SinterError('CONSTRAINT_VIOLATION', `null value in column "${name}" violates its NOT NULL constraint`);
}

/** Compresses one column of a row group, and gathers its statistics. */
export function encodeSegment(
  column: ColumnDefinition,
  { sequence, nulls, nullCount }: ColumnValues,
  { previous, recipe }: Guidance,
  blocks: BlockScope,
): Segment {
  if (column.notNull && nullCount > 0) throw nullViolation(column);
  const proposal = recipe ? propose(sequence, recipe, previous?.encoded) : choose(sequence, previous?.encoded);
  if (!proposal) {
    throw new SinterError(
      'INVALID_ARGUMENT',
      `format ${recipe?.kind} cannot hold the values of column "${column.name}"`,
    );
  }
  const target = new SegmentTarget(blocks);
  const encoded = proposal.write(target);
  const validity = nullCount > 0 ? target.append(validityOf(nulls)) : undefined;
  const rows = sequence.count;
  const exact = sequence.kind === 'integers' || sequence.kind === 'wide';
  const range = exact && nullCount < rows ? { min: BigInt(sequence.min), max: BigInt(sequence.max) } : undefined;
  const order = exact && nullCount === 0 ? orderOf(sequence.values()) : 'none';
  // After one segment with duplicates the column has some, so it is not worth looking at the next.
  const unique = order === 'strict' || (nullCount === 0 && previous?.unique !== false && allDistinct(sequence));
  const hashes = hashesOf(sequence);
  const sketch = sketchOf(nullCount > 0 ? hashes.filter((_, row) => !nulls[row]) : hashes);
  return {
    block: target.finish(),
    encoded,
    rows,
    nullCount,
    validity,
    range,
    sorted: order !== 'none',
    unique,
    sketch,
  };
}

function validityOf(nulls: Uint8Array): Uint8Array {
  const bitmap = fullBitmap(nulls.length);
  for (let row = 0; row < nulls.length; row++) if (nulls[row]) clearBit(bitmap, row);
  return bitmap;
}

function orderOf(values: Float64Array | bigint[]): 'strict' | 'ascending' | 'none' {
  let strict = true;
  for (let i = 1; i < values.length; i++) {
    if (values[i] < values[i - 1]) return 'none';
    if (values[i] === values[i - 1]) strict = false;
  }
  return strict ? 'strict' : 'ascending';
}

/** Doubles are left out, because those with different bits may still be equal. */
function allDistinct(sequence: Sequence): boolean {
  return sequence.kind !== 'doubles' && findDistinct(sequence, Infinity)?.firstRows.length === sequence.count;
}
