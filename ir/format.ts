import { nameOf } from './formats/defined.ts';
import type { FormatKind } from './formats/schemes.ts';

/**
 * How a sequence of values is compressed: a tree of formats, each of which turns values into simpler sequences for
 * its parts to hold. This is all that generated code is specialised to.
 *
 * The same tree also asks for a format. It may then leave out the element, the width and the last parts, for the
 * encoder to choose.
 */
export interface Format {
  readonly kind: FormatKind;
  /** What an array of values holds, if the format has one. */
  readonly element?: FormatElement;
  /** What the elements of a list, or the fields of a struct, are read as. */
  readonly holds?: readonly FormatElement[];
  /** The bits of a packed code. */
  readonly width?: number;
  /** Text is read as its codes, and not decoded. */
  readonly asCodes?: true;
  /** The values are in a file's pages until a scan asks for them. */
  readonly paged?: true;
  readonly parts: readonly Format[];
}

export const ELEMENTS = ['i32', 'i64', 'i128', 'f64', 'text'] as const;

/** An uncompressed value. */
export type FormatElement = (typeof ELEMENTS)[number];

/** A format that leaves all to the encoder but its name. */
export const bare = (kind: FormatKind): Format => ({ kind, parts: [] });

type Detail = 'modules' | 'elements' | 'widths';

function written(format: Format, detail: Detail, wordFor: (kind: FormatKind) => string): string {
  let name = wordFor(format.kind);
  if (format.element && detail !== 'modules') name += `:${format.element}`;
  if (format.holds && detail !== 'modules') name += `:${format.holds.join('+')}`;
  if (format.asCodes) name += ':codes';
  if (format.width && detail === 'widths') name += `:${format.width}`;
  const parts = format.parts.map((part) => written(part, detail, wordFor));
  const whole = parts.length > 0 ? `${name}(${parts.join(', ')})` : name;
  return format.paged ? `pages(${whole})` : whole;
}

/**
 * Prints a format for people, as `dict(rle(bitpack, bitpack))`. At `elements` it adds element types, and at `widths`
 * bit widths too, as in `dict:text(bitpack:5)`.
 */
export const printFormat = (format: Format, detail: Detail = 'modules'): string => written(format, detail, nameOf);

/** The same with the description of each defined format, so that no two formats are spelt alike. Keys are made of this. */
export const spellFormat = (format: Format, detail: Detail): string => written(format, detail, (kind) => kind);
