import type { Format, FormatElement } from '../../ir/format.ts';
import type { Encoded } from '../../ir/formats/encoded.ts';
import type { Arrangement, PartName, SchemeOf } from '../../ir/formats/modules.ts';
import type { Range } from '../../ir/range.ts';
import type { EncodedAs } from '../../storage/internal/encodings/encoding.ts';
import type { PinnedSegment, RunTimeValue } from '../abi/run.ts';
import type { DictionaryEntry } from '../expressions/entry-results.ts';
import type { Kernel } from '../kernel.ts';
import type { FrameOfReference } from '../lanes/columns.ts';
import type { ExactShape, Lanes } from '../lanes/lanes.ts';
import type { BlockTest, RowMask } from '../lanes/mask.ts';
import type { RowNumber } from '../lanes/row.ts';
import type { Native } from '../values/native.ts';
import type { CodedText } from '../values/text.ts';
import type { I32 } from '../wasm/int.ts';

/**
 * Emits code that reads one node of a format. A decoder is no function in the generated code: what it emits lands
 * inside the operator's loop, and a node with parts just calls their decoders. So a format tree of any shape
 * becomes a few inline instructions. Only `reader` is required; the rest are quicker ways that a format may offer.
 */
export interface Decoder {
  /** Starts a pass over the rows. The rows that one reader is asked for never descend, so it may keep a cursor. */
  reader(): RowReader;
  /** The values of the block that starts at a row, in lanes of at least `bits`. Blocks never descend, but may repeat. */
  lanes?(block: I32, bits: ExactShape): Lanes;
  /** Set where `lanes` are dear: they beat `reader` only while more than this percentage of the rows is wanted. */
  readonly lanesPayAbove?: number;
  /** Set where `reader` decodes a whole stride to reach one row. */
  readonly readsStrides?: boolean;
  /** Where it does, a reader that goes a row at a time instead. It leaves a loop with much else to do its registers. */
  stepper?(): RowReader;
  /** Drops the rows whose value lies outside bounds, by moving the bounds into the domain of the codes. */
  keepRange?(bounds: RunTimeValue<Range>, mask: RowMask): void;
  /** Drops the rows whose value fails a test, which is made once for a run. It may be made on dropped rows too. */
  keepWhere?(name: string, test: (value: Native) => I32, mask: RowMask, inBlocks?: LaneOffer): void;
  /** Present where the rows have codes for entries that no merged dictionary covers. */
  readonly entries?: {
    readonly count: I32;
    /** Drops the rows whose entry fails a test, which is made once for each entry, whether or not a row has it. */
    keep(name: string, test: (value: Native, isNull: I32) => I32, mask: RowMask): void;
  };
  /** Starts a pass like `reader`, for text in a dictionary: it gives each row's code. */
  entryReader?(): (row: RowNumber) => DictionaryEntry;
  /** The values as a base and small offsets, if that is how they are stored. */
  readonly frame?: FrameOfReference;
  /** Starts a pass like `reader`, for a format that has long runs: it gives the rest of the run that starts at a row. */
  valueRuns?(): (row: I32) => ValueRun;
}

/** Offers to make a test in SIMD, on blocks of values that come from `lanes`. */
export type LaneOffer = (lanes: Required<Decoder>['lanes']) => BlockTest | undefined;

/** A decoder as its users see it: where the format offers no range test, a general one stands in. */
export type FullDecoder = Decoder & Required<Pick<Decoder, 'keepRange'>>;

export interface RowReader {
  (row: RowNumber): Native;
  /** The row's text before it is decoded, if the format can test it so. */
  readonly coded?: (row: RowNumber) => CodedText;
}

/** Rows up to `lastRow`, which may lie beyond the segment, that all have one value. It holds until the next is read. */
export interface ValueRun {
  readonly value: Native;
  readonly lastRow: I32;
}

/** One node in the format of one scanned column: what is compiled in, and how to find the rest at run time. */
export interface FormatNode<A extends Arrangement = Arrangement> {
  readonly kernel: Kernel;
  /** The column, and the path to this node. */
  readonly name: string;
  readonly format: Format;
  readonly scheme: SchemeOf<A>;
  /** What a reader yields. Integers wrap on the way, which is harmless because the column's values fit. */
  readonly element: FormatElement;
  /** Bit widths are those of `format`. Otherwise they are read at run time, so that the code serves all widths. */
  readonly widthsKnown: boolean;
  readonly segment: RunTimeValue<PinnedSegment>;
  readonly encoded: RunTimeValue<EncodedAs<A>>;
  /** The recursion: the decoder of one of this node's own parts. */
  part(name: PartName, element: FormatElement): FullDecoder;
  /** The same for a child of a nested segment, and for any other segment. */
  child(at: number, element: FormatElement): FullDecoder;
  decoderFor(site: FormatNodeBase, format: Format): FullDecoder;
}

/** What all the nodes of a format tree have, whatever their arrangement. */
export type FormatNodeBase = Pick<FormatNode, 'kernel' | 'name' | 'element' | 'widthsKnown' | 'segment'>;

/** The address of a node's own bytes. */
export function addressOf({
  kernel,
  name,
  segment,
  encoded,
}: FormatNodeBase & { readonly encoded: RunTimeValue<Encoded> }): I32 {
  return kernel.input(name, (run) => {
    const node = encoded(run);
    return segment(run).address() + ('offset' in node ? node.offset : 0);
  });
}

/** What holds the integers that a format derives from values of this element. They never need 128 bits. */
export const derivedElement = (element: FormatElement): FormatElement => (element === 'i128' ? 'i64' : element);

/** Lanes of at least `bits` that hold every value of a 32-bit or 64-bit element. */
export const fullShape = (element: FormatElement, bits: ExactShape): ExactShape =>
  element === 'i32' && bits < 64 ? 32 : 64;

/**
 * What a decoder offers for runs, and says of its costs, carried over to one whose values follow from the first's, one
 * for one. The function is then applied once for each run.
 */
export function runWise(codes: Decoder, decode: (code: Native) => Native): Partial<Decoder> {
  const { valueRuns, keepWhere, lanesPayAbove, readsStrides } = codes;
  return {
    lanesPayAbove,
    readsStrides,
    valueRuns:
      valueRuns &&
      (() => {
        const read = valueRuns();
        return (row) => {
          const { value, lastRow } = read(row);
          return { value: decode(value), lastRow };
        };
      }),
    keepWhere: keepWhere && ((name, test, mask) => keepWhere(name, (code) => test(decode(code)), mask)),
  };
}
