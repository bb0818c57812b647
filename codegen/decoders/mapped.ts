import type { Decoder, FormatNode } from './decoder.ts';
import { regularValues } from './modules/encoders.ts';
import { patched } from './modules/split.ts';

/** The inverse of the encoder, and the exceptions on top if there is a split. */
export function mapped(part: FormatNode<'mapped'>): Decoder {
  const regular = regularValues(part);
  return part.scheme.split ? patched(part, regular) : regular;
}
