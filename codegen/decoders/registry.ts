import type { Format } from '../../ir/format.ts';
import type { Encoded } from '../../ir/formats/encoded.ts';
import type { Arrangement } from '../../ir/formats/modules.ts';
import { partNamesOf, schemeOf } from '../../ir/formats/schemes.ts';
import { partOf } from '../../storage/internal/encodings/registry.ts';
import { perMorsel, type RunTimeValue } from '../abi/run.ts';
import { bitVectors } from './bit-vectors.ts';
import { bitpack } from './bitpack.ts';
import type { Decoder, FormatNode, FormatNodeBase, FullDecoder } from './decoder.ts';
import { dictionary } from './dictionary.ts';
import { framed } from './framed.ts';
import { mapped } from './mapped.ts';
import { list } from './nested/list.ts';
import { repeated } from './nested/repeated.ts';
import { partitioned } from './partitioned.ts';
import { plain } from './plain.ts';
import { keepByValue } from './range-test.ts';
import { runs } from './runs.ts';
import { suppressed } from './suppressed.ts';
import { symbols } from './symbols.ts';

const DECODERS: { readonly [A in Arrangement]: (part: FormatNode<A>) => Decoder } = {
  array: plain,
  packed: bitpack,
  mapped,
  framed,
  runs,
  suppressed,
  partitioned,
  bitmaps: bitVectors,
  dictionary,
  symbols,
  // A struct is read only as a part of its list.
  nested: (part) => (part.format.kind === 'list' ? list : repeated)(part),
};

/** The decoder for a format tree. */
export function decoderFor(site: FormatNodeBase, format: Format, encoded: RunTimeValue<Encoded>): FullDecoder {
  const part: FormatNode = {
    ...site,
    format,
    scheme: schemeOf(format.kind),
    encoded,
    part: (name, element) =>
      decoderFor(
        { ...site, name: `${site.name}.${name}`, element },
        format.parts[partNamesOf(format.kind).indexOf(name)],
        (run) => partOf(encoded(run), name),
      ),
    child: (at, element) =>
      part.decoderFor(
        { ...site, name: `${site.name}.${at}`, element, segment: (run) => site.segment(run).child(at) },
        format.parts[at],
      ),
    decoderFor: (other, own) => decoderFor(other, own, (run) => other.segment(run).encoded),
  };
  const decoder = (DECODERS[part.scheme.arrangement] as (part: FormatNode) => Decoder)(part);
  const { keepRange = (bounds, mask) => keepByValue(part, decoder, bounds, mask) } = decoder;
  return {
    ...decoder,
    keepRange: (bounds, mask) => keepRange(perMorsel(bounds), mask),
    lanes: site.element === 'i32' ? within32Bits(site, decoder) : decoder.lanes,
  };
}

/** A part of a 32-bit column may wrap, so only the finished values are ever widened further. */
function within32Bits({ kernel }: FormatNodeBase, { lanes }: Decoder): Decoder['lanes'] {
  return (
    lanes &&
    ((block, bits) =>
      lanes(block, bits === 16 ? 16 : 32)
        .narrowed(32)
        .widened(kernel.code, bits))
  );
}
