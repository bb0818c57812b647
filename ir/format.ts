import type { FormatName } from './formats/schemes.ts';

/**
 * How a sequence of values is compressed: a tree of formats, each of which turns values into simpler sequences for
 * its parts to hold. This is all that generated code is specialised to.
 *
 * The same tree also asks for a format. It may then leave out the element, the width and the last parts, for the
 * encoder to choose.
 */
export interface Format {
  readonly kind: FormatName;
  /** What an array of values holds, if the format has one. */
  readonly element?: FormatElement;
  /** The bits of a packed code. */
  readonly width?: number;
  readonly parts: readonly Format[];
}

export const ELEMENTS = ['i32', 'i64', 'i128', 'f64', 'text'] as const;

/** An uncompressed value. */
export type FormatElement = (typeof ELEMENTS)[number];

/** A format that leaves all to the encoder but its name. */
export const bare = (kind: FormatName): Format => ({ kind, parts: [] });

/**
 * Prints a format as `dict(rle(bitpack, bitpack))`. At `elements` it adds element types, and at `widths` bit
 * widths too, as in `dict:text(bitpack:5)`.
 */
export function printFormat(format: Format, detail: 'modules' | 'elements' | 'widths' = 'modules'): string {
  let name: string = format.kind;
  if (format.element && detail !== 'modules') name += `:${format.element}`;
  if (format.width && detail === 'widths') name += `:${format.width}`;
  const parts = format.parts.map((part) => printFormat(part, detail));
  return parts.length > 0 ? `${name}(${parts.join(', ')})` : name;
}
