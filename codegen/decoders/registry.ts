import type { Format } from '../../ir/format.ts';
import type { Encoded } from '../../storage/encodings/encoded.ts';
import type { Bound } from '../abi/run.ts';
import { bitpack } from './bitpack.ts';
import { constant } from './constant.ts';
import type { Decoder, FullDecoder, Kind, Part } from './decoder.ts';
import { delta } from './delta.ts';
import { dictionary } from './dictionary.ts';
import { frameOfReference } from './frame-of-reference.ts';
import { plain } from './plain.ts';
import { keepByValue } from './range-test.ts';
import { runLength } from './run-length.ts';

const DECODERS: { readonly [K in Kind]: (part: Part<K>) => Decoder } = {
  plain,
  constant,
  bitpack,
  for: frameOfReference,
  delta,
  rle: runLength,
  dict: dictionary,
};

type Site = Pick<Part, 'kernel' | 'name' | 'element' | 'widthsKnown' | 'segment'>;

/** The decoder for a format tree. */
export function decoderFor(site: Site, format: Format, encoded: Bound<Encoded>): FullDecoder {
  const part: Part = {
    ...site,
    format,
    encoded,
    part: (name, inner, element, pick) =>
      decoderFor({ ...site, name: `${site.name}.${name}`, element }, inner, (run) => pick(encoded(run))),
  };
  const decoder = (DECODERS[format.kind] as (part: Part) => Decoder)(part);
  return { keepRange: (bounds, mask) => keepByValue(part, decoder, bounds, mask), ...decoder };
}
