import type { Format } from '../../ir/format.ts';
import { bitPacking } from './bit-packing.ts';
import { constant } from './constant.ts';
import { delta } from './delta.ts';
import { dictionary } from './dictionary.ts';
import type { Encoded } from './encoded.ts';
import type { Encoding, Kind } from './encoding.ts';
import { frameOfReference } from './frame-of-reference.ts';
import { plain } from './plain.ts';
import { runLength } from './run-length.ts';

/** Of two that cost the same, the earlier is chosen. */
const ENCODINGS: { readonly [K in Kind]: Encoding<K> } = {
  constant,
  plain,
  bitpack: bitPacking,
  for: frameOfReference,
  rle: runLength,
  dict: dictionary,
  delta,
};

/** Every module, in order of preference. */
export const KINDS = Object.keys(ENCODINGS) as readonly Kind[];

/** The module of this name. */
export const encodingOf = <K extends Kind>(kind: K): Encoding<K> => ENCODINGS[kind];

/** The format of encoded values, without their parameters. */
export function formatOf(encoded: Encoded): Format {
  return encodingOf(encoded.kind).format(encoded, formatOf);
}
