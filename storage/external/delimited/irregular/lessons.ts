import { ReadAgain, type TextFile } from '../../text/text-file.ts';

/** The files that have proved irregular beyond their samples, and the most fields that a record of each has. */
const widths = new WeakMap<TextFile, number>();

export const provenWidthOf = (file: TextFile): number | undefined => widths.get(file);

/** Has a file read again, by way of the rewriter. */
export function learnIrregularity(file: TextFile, width = 0): never {
  widths.set(file, width);
  throw new ReadAgain();
}

/** The files that have shown a backslash before a quote only beyond their samples, and whether it is taken for an escape. */
const lateEscapes = new WeakMap<TextFile, boolean>();

export const escapesLate = (file: TextFile): boolean | undefined => lateEscapes.get(file);

/** Has a file read again, with or without backslashes for escapes. */
export function learnLateEscape(file: TextFile, isEscape: boolean): never {
  lateEscapes.set(file, isEscape);
  throw new ReadAgain();
}
