import { expected } from '../../../ir/errors.ts';
import { type Format, spellFormat } from '../../../ir/format.ts';
import type { Encoded } from '../../../ir/formats/encoded.ts';
import type { Arrangement, PartName } from '../../../ir/formats/modules.ts';
import { isNestedCoded, type NestedCoded } from '../../../ir/formats/nested.ts';
import { type FormatKind, partNamesOf, schemeOf } from '../../../ir/formats/schemes.ts';
import { bitPacking } from './arrangements/bit-packing.ts';
import { bitVectors } from './arrangements/bit-vectors.ts';
import { dictionary } from './arrangements/dictionary.ts';
import { framed } from './arrangements/framed.ts';
import { mapped } from './arrangements/mapped.ts';
import { partitioned } from './arrangements/partitioned.ts';
import { plain } from './arrangements/plain.ts';
import { runs } from './arrangements/runs.ts';
import { suppressed } from './arrangements/suppressed.ts';
import { symbols } from './arrangements/symbols.ts';
import type { Encoding, PackedCodes } from './encoding.ts';

const ENCODINGS: { readonly [A in Arrangement]: Encoding<A> } = {
  array: plain,
  packed: bitPacking,
  mapped,
  framed,
  runs,
  suppressed,
  partitioned,
  bitmaps: bitVectors,
  dictionary,
  symbols,
  // Their children are segments, so they are made and read as such: see `../nested`.
  nested: { propose: () => undefined },
};

/** The code that encodes and interprets a format. */
export const encodingOf = (kind: FormatKind) => ENCODINGS[schemeOf(kind).arrangement] as Encoding<Arrangement>;

/** A part that the description of the values' format lists. */
export function partOf(encoded: Encoded, name: PartName): Encoded {
  const parts: { readonly kind: FormatKind } & { readonly [Name in PartName]?: Encoded } = encoded;
  return expected(parts[name], name);
}

/** The packed codes that stand for some integers, if their format has such. */
export const packedCodesOf = (encoded: Encoded): PackedCodes | undefined =>
  encodingOf(encoded.kind).packedCodes?.(encoded, packedCodesOf);

const knownFormats = new WeakMap<Encoded, Format>();

/** The format of encoded values, without their parameters. */
export function formatOf(encoded: Encoded): Format {
  const known = knownFormats.get(encoded);
  if (known) return known;
  const format = sharedFormat({
    kind: encoded.kind,
    element: 'element' in encoded ? encoded.element : undefined,
    width: 'width' in encoded ? encoded.width : undefined,
    ...('asCodes' in encoded && { asCodes: encoded.asCodes }),
    ...('paged' in encoded && { paged: encoded.paged }),
    ...('holds' in encoded && { holds: encoded.holds }),
    parts: isNestedCoded(encoded)
      ? childFormats(encoded)
      : partNamesOf(encoded.kind).map((name) => formatOf(partOf(encoded, name))),
  });
  knownFormats.set(encoded, format);
  return format;
}

/** Of a list's pieces, one stands for all whose formats differ only in widths. */
function childFormats({ kind, children }: NestedCoded): Format[] {
  const formats = children.map(({ encoded }) => formatOf(encoded));
  if (kind !== 'list') return formats;
  const pieces = new Map(formats.slice(1).map((format) => [spellFormat(format, 'elements'), format]));
  return [formats[0], ...[...pieces].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, format]) => format)];
}

/** Equal formats are one object, so that they are quick to compare. A database has some hundreds. */
const sharedFormats = new Map<string, Format>();

function sharedFormat(format: Format): Format {
  const key = spellFormat(format, 'widths');
  const shared = sharedFormats.get(key) ?? format;
  sharedFormats.set(key, shared);
  return shared;
}
