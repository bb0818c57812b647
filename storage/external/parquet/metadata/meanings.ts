import { bytesOfBlob } from '../../../../ir/types/forms/blob.ts';
import { viewOf } from '../../../bytes.ts';
import { decodeText } from '../../../utf8.ts';
import { readMessage } from '../../arrow/metadata/messages.ts';
import type { ArrowField, ArrowType } from '../../arrow/metadata/schema.ts';
import { readSchema } from '../../arrow/metadata/stored-schema.ts';

// Parquet has no type for a duration, nor for times in seconds. Writers store those as integers, or as times of day, and
// tell in the file's metadata what they meant. Metadata that cannot be understood is passed over.

/** What a leaf's integers count. */
export type Meaning = Extract<ArrowType, { kind: 'duration' | 'time' | 'timestamp' }> | { readonly kind: 'date' };

/** The leaf number `nth` of a column. */
export interface MeantLeaf {
  readonly column: string;
  readonly nth: number;
  readonly meaning: Meaning;
}

const DATE: Meaning = { kind: 'date' };
const DIGITS: Readonly<Record<string, number>> = { s: 0, ms: 3, us: 6, ns: 9 };

const leavesOf = ({ type }: ArrowField): ArrowType[] =>
  'children' in type ? type.children.flatMap(leavesOf) : type.kind === 'dictionary' ? leavesOf(type.entries) : [type];

function arrowMeanings(encoded: string): MeantLeaf[] {
  const bytes = bytesOfBlob(atob(encoded));
  const { kind, header } = readMessage(bytes.subarray(viewOf(bytes).getInt32(0, true) === -1 ? 8 : 4), 0);
  return (kind === 'schema' ? readSchema(header) : []).flatMap((field) =>
    leavesOf(field).flatMap((type, nth) => {
      const meaning = 'digits' in type ? type : type.kind === 'date' && DATE;
      return meaning ? [{ column: field.name, nth, meaning }] : [];
    }),
  );
}

function pandasMeanings(json: string): MeantLeaf[] {
  if (!json.includes('timedelta64')) return [];
  const { columns }: { columns: readonly { field_name?: string; name: string; numpy_type: string }[] } =
    JSON.parse(json);
  return columns.flatMap(({ field_name, name, numpy_type }) => {
    const unit = /^timedelta64\[([mun]?s)\]$/.exec(numpy_type)?.[1];
    return unit
      ? [{ column: field_name ?? name, nth: 0, meaning: { kind: 'duration', width: 8, digits: DIGITS[unit] } }]
      : [];
  });
}

/** What a file's records say that its leaves mean. */
export function meaningsOf(records: ReadonlyMap<string, Uint8Array | undefined>): MeantLeaf[] {
  const [arrow, pandas] = [records.get('ARROW:schema'), records.get('pandas')];
  try {
    return arrow ? arrowMeanings(decodeText(arrow)) : pandas ? pandasMeanings(decodeText(pandas)) : [];
  } catch {
    return [];
  }
}
