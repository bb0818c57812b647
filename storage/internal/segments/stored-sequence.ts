import type { DictionaryCoded, Encoded } from '../../../ir/formats/encoded.ts';
import { schemeOf } from '../../../ir/formats/schemes.ts';
import { contains, SAFE_INTEGERS } from '../../../ir/range.ts';
import type { Datum } from '../../../ir/scalar.ts';
import type { Family } from '../../../ir/types.ts';
import type { Block } from '../../memory/block.ts';
import { once } from '../../once.ts';
import { numbersAt } from '../encodings/encoding.ts';
import { lastRowsIn } from '../encodings/modules/run-bitmap.ts';
import { rowRange } from '../encodings/selection.ts';
import {
  type Coding,
  derivedIntegers,
  doublesOf,
  integersOf,
  type Packing,
  type Sequence,
  wideIntegersOf,
} from '../encodings/sequence.ts';
import { usedOnly } from '../encodings/sequences/find-coding.ts';
import { fromCoding, fromRuns, translate } from '../encodings/sequences/structured.ts';
import type { Segment } from '../segment.ts';
import { readTexts, withSource } from './reader.ts';
import { sequenceOfTexts } from './text-builder.ts';

/** What kind of values a part of a segment holds; for safe integers, their bounds. */
type Contents = Exclude<Sequence['kind'], 'integers'> | readonly [min: number, max: number];

/**
 * A segment as the input of an encoder, without a plain copy: runs stay runs, a dictionary stays entries and codes,
 * packed integers stay packed, and others are decoded a window at a time, as the encoder takes them.
 */
export function storedSequence(segment: Segment, family: Family): Sequence {
  const { encoded, rows, range = { min: 0n, max: 0n } } = segment;
  const integers: Contents = contains(SAFE_INTEGERS, range) ? [Number(range.min), Number(range.max)] : 'wide';
  return sequenceIn(segment, encoded, rows, ({ exact: integers, float: 'doubles', text: 'texts' } as const)[family]);
}

function sequenceIn(segment: Segment, encoded: Encoded, count: number, contents: Contents): Sequence {
  if (encoded.kind === 'dict' && typeof contents === 'string') return fromCoding(codingIn(segment, encoded, contents));
  if (encoded.kind === 'rle' || encoded.kind === 'rle_bitmap') {
    const lastRows = withSource(segment, (source) =>
      encoded.kind === 'rle'
        ? new Int32Array(numbersAt(source, encoded.ends, rowRange(0, encoded.runs)))
        : lastRowsIn(encoded, count, source.view),
    );
    return fromRuns({ lastRows, values: decoded(segment, encoded.values, encoded.runs, contents) });
  }
  if (typeof contents === 'string') return decoded(segment, encoded, count, contents);
  const windows = derivedIntegers(count, ...contents, (first, out) =>
    withSource(segment, (source) => source.numbers(encoded, rowRange(first, out.length), out)),
  );
  if (encoded.kind !== 'dict') return { ...windows, packing: packingOf(segment.block, encoded) };
  const all = encoded.dictionary.values();
  const entries = all instanceof Float64Array ? all : Float64Array.from(all, Number);
  const codes = sequenceIn(segment, encoded.codes, count, [0, entries.length - 1]);
  const coding = once(() => codingIn(segment, encoded, contents));
  return {
    ...(codes.kind === 'integers' ? translate(codes, entries, 0, contents) : windows),
    get coding() {
      return coding();
    },
  };
}

/** The integers as a kernel can take them, if they are packed codes that have at most a base to add. */
function packingOf(block: Block, encoded: Encoded, base = 0): Packing | undefined {
  if (encoded.kind === 'for' && encoded.codes && base === 0)
    return packingOf(block, encoded.codes, Number(encoded.parameter));
  const scheme = schemeOf(encoded.kind);
  const layout = encoded.kind === 'bitpack' ? encoded.width : scheme.arrangement === 'suppressed' && scheme;
  if (!layout || !('offset' in encoded)) return undefined;
  const size = (room: number) => Math.min(room, block.size - encoded.offset);
  const copyTo = (out: Uint8Array): void =>
    block.read((view) => out.set(new Uint8Array(view.buffer, view.byteOffset + encoded.offset, size(out.length))));
  return { layout, offset: base, copyTo };
}

/** A shared dictionary may have entries that this segment does not use. */
function codingIn(segment: Segment, { dictionary, codes }: DictionaryCoded, contents: Contents): Coding {
  const all = dictionary.values();
  return usedOnly(sequenceIn(segment, codes, segment.rows, [0, all.length - 1]), (positions) =>
    sequenceOf(
      Array.from(positions, (position) => all[position]),
      contents,
    ),
  );
}

function decoded(segment: Segment, encoded: Encoded, count: number, contents: Contents): Sequence {
  const rows = rowRange(0, count);
  if (contents !== 'texts' && contents !== 'wide') {
    const numbers = withSource(segment, (source) => numbersAt(source, encoded, rows));
    return contents === 'doubles' ? doublesOf(numbers) : integersOf(numbers);
  }
  const [texts, integers]: [string[], bigint[]] = [[], []];
  if (contents === 'texts') readTexts(segment, rows, texts);
  else withSource(segment, (source) => source.bigints(encoded, rows, integers));
  return sequenceOf(contents === 'texts' ? texts : integers, contents);
}

function sequenceOf(values: readonly Datum[], contents: Contents): Sequence {
  if (contents === 'wide') return wideIntegersOf(values.map(BigInt));
  if (contents === 'texts') return sequenceOfTexts(values);
  return (contents === 'doubles' ? doublesOf : integersOf)(Float64Array.from(values, Number));
}
