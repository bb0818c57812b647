import { EncodingChanged, type TextFile } from '../../text/encoding.ts';

/** The files that have proved irregular beyond their samples, and the most fields that a record of each has. */
const widths = new WeakMap<TextFile, number>();

export const provenWidthOf = (file: TextFile): number | undefined => widths.get(file);

/** Has a file read again, by way of the rewriter. */
export function learnIrregularity(file: TextFile, width = 0): never {
  widths.set(file, width);
  throw new EncodingChanged();
}
