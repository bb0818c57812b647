import { joinName, splitName } from '../../../../ir/qualified-names.ts';
import type { NameRecord } from './fields.ts';

export function nameToRecord(name: string): NameRecord {
  const parts = splitName(name);
  return parts.length === 1 ? parts[0] : parts;
}

export const nameFromRecord = (record: NameRecord): string => joinName(typeof record === 'string' ? [record] : record);
