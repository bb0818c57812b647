import { DEFINED_KINDS, type DefinedKind, definitionOf, kindOf, nameOf } from '../../../../ir/formats/defined.ts';
import { checkDescription } from '../../../../ir/formats/validation/definition.ts';
import { tooNew } from '../faults.ts';
import type { RandomAccessFile } from '../random-access.ts';
import type { ColumnRecord, FormatRecord } from './fields.ts';

type CompressionFields = Pick<ColumnRecord, 'compression' | 'formats'>;

export function formatToRecord(kind: DefinedKind): FormatRecord {
  const { name, description } = definitionOf(kind);
  return { $format: { name, description } };
}

/** A description that does not pass has modules of a later release. */
export function formatFromRecord(
  { $format: { name, description } }: FormatRecord,
  file: Pick<RandomAccessFile, 'name'>,
): DefinedKind {
  try {
    return kindOf(checkDescription(name, description));
  } catch {
    throw tooNew(file, `the modules of the format ${JSON.stringify(name)}`);
  }
}

/** A column's COMPRESSION as SQL spells it, and what the defined names in it mean. */
export function compressionToRecord(compression: string | undefined): CompressionFields {
  const kinds = [...new Set(compression?.match(DEFINED_KINDS))] as DefinedKind[];
  return {
    compression: compression?.replace(DEFINED_KINDS, nameOf),
    ...(kinds.length > 0 && { formats: kinds.map(formatToRecord) }),
  };
}

export function compressionFromRecord(record: CompressionFields, file: RandomAccessFile): string | undefined {
  const kinds = new Map(record.formats?.map((format) => [format.$format.name, formatFromRecord(format, file)]));
  return record.compression?.replace(/\w+/g, (word) => kinds.get(word) ?? word);
}
