import { contains, INT32 } from '../../../../ir/range.ts';
import type { ZoneMap } from '../../../../ir/sources/zone-map.ts';
import { familyOf } from '../../../../ir/types.ts';
import type { SegmentShape } from '../paged/shapes.ts';
import type { ParquetColumn } from './column.ts';
import type { MergedDictionary } from './merged-dictionary.ts';

/** A column as one scan asks for it. */
export interface ScannedColumn {
  readonly column: ParquetColumn;
  /** Present if it asks for codes. */
  readonly dictionary: MergedDictionary | undefined;
}

/** What the footer says of a column in one row group, in the terms that the scan asks for. */
export function zoneMapIn({ column, dictionary }: ScannedColumn, at: number): ZoneMap | undefined {
  const { zoneMap } = column.parts[at];
  return zoneMap && dictionary ? dictionary.zoneMapOf(zoneMap) : zoneMap;
}

/** The shape that a column's segments have, unless a chunk is unlike its footer. */
export function usualShape({ column, dictionary }: ScannedColumn): SegmentShape {
  if (column.parts[0]?.levels) return { form: 'levels', element: 'i32', codeBytes: 1 };
  if (dictionary) return { form: 'merged', element: 'i32', codeBytes: dictionary.codeBytes };
  const [family, { range }] = [familyOf(column.definition.type), column.facts];
  const element = range ? (contains(INT32, range) ? 'i32' : 'i64') : family === 'text' ? 'text' : 'f64';
  return { form: column.isAllCoded ? 'codes' : 'values', element, codeBytes: 2 };
}
