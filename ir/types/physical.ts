import { contains, INT128, type Range, signedRange } from '../range.ts';
import type { PhysicalForm } from './description.ts';

const INTEGER_WIDTHS = [1, 2, 4, 8].map((bytes) => ({ bytes, range: signedRange(8 * bytes) }));

/** Integers within some bounds, of at most 128 bits. Those of more than 32 are bigints. */
export function heldAsInteger(bounds: Range): PhysicalForm {
  const bytes = INTEGER_WIDTHS.find(({ range }) => contains(range, bounds))?.bytes ?? 16;
  return { family: 'exact', bounds, isWide: bytes > 4, bytes };
}

/** Doubles. Those of 4 bytes are also floats. */
export const heldAsFloat = (bytes: 4 | 8): PhysicalForm => ({ family: 'float', bounds: INT128, isWide: false, bytes });

export const HELD_AS_TEXT: PhysicalForm = { family: 'text', bounds: INT128, isWide: false, bytes: 4 };

export const HELD_PACKED: PhysicalForm = { ...HELD_AS_TEXT, isPacked: true };
