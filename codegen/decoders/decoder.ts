import type { Element, Format } from '../../ir/format.ts';
import type { Range } from '../../ir/range.ts';
import type { Encoded } from '../../storage/encodings/encoded.ts';
import type { Bound, PinnedSegment } from '../abi/run.ts';
import type { Kernel } from '../kernel.ts';
import type { ExactShape, Lanes } from '../lanes/lanes.ts';
import type { RowMask } from '../lanes/mask.ts';
import type { Row } from '../lanes/row.ts';
import type { Native } from '../values/native.ts';
import type { I32 } from '../wasm/int.ts';

/**
 * Emits code that reads one module of a format. A decoder is no function in the generated code: what it emits lands
 * inside the operator's loop, and a module with parts just calls their decoders. So a format tree of any shape
 * becomes a few inline instructions. Only `reader` is required; the rest are quicker ways that a module may offer.
 */
export interface Decoder {
  /** Starts a pass over the rows. The rows that one reader is asked for never descend, so it may keep a cursor. */
  reader(): Reader;
  /** The values of the block that starts at a row, in lanes of at least `bits`. */
  lanes?(block: I32, bits: ExactShape): Lanes;
  /** Drops the rows whose value lies outside bounds, by moving the bounds into the domain of the codes. */
  keepRange?(bounds: Bound<Range>, mask: RowMask): void;
}

/** A decoder as its users see it: where the module offers no range test, a general one stands in. */
export type FullDecoder = Decoder & Required<Pick<Decoder, 'keepRange'>>;

export type Reader = (row: Row) => Native;

export type Kind = Format['kind'];

/** One module in the format of one scanned column: what is compiled in, and how to find the rest at run time. */
export interface Part<K extends Kind = Kind> {
  readonly kernel: Kernel;
  /** The column, and the path to this module. */
  readonly name: string;
  readonly format: Extract<Format, { kind: K }>;
  /** What a reader yields. Integers wrap on the way, which is harmless because the column's values fit. */
  readonly element: Element;
  /** Bit widths are those of `format`. Otherwise they are read at run time, so that the code serves all widths. */
  readonly widthsKnown: boolean;
  readonly segment: Bound<PinnedSegment>;
  readonly encoded: Bound<Extract<Encoded, { kind: K }>>;
  /** The decoder of one of this module's own parts. */
  part(
    name: string,
    format: Format,
    element: Element,
    pick: (encoded: Extract<Encoded, { kind: K }>) => Encoded,
  ): FullDecoder;
}

/** The address of a module's bytes. */
export function addressOf({ kernel, name, segment, encoded }: Part<'plain'> | Part<'bitpack'>): I32 {
  return kernel.input(name, (run) => segment(run).address() + encoded(run).offset);
}

/** What holds the integers that a module derives from values of this element. They never need 128 bits. */
export const derivedElement = (element: Element): Element => (element === 'i128' ? 'i64' : element);
