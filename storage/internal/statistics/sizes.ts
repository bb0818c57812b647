import type { SegmentInfo } from '../../../ir/catalog.ts';
import type { Pinnable } from '../../../ir/formats/pinnable.ts';
import { contains, INT32, INT64 } from '../../../ir/range.ts';
import { boundsOf, familyOf, type SqlType } from '../../../ir/types.ts';
import { formatOf } from '../encodings/registry.ts';
import type { Segment } from '../segment.ts';

const NARROW_TYPES: Partial<Record<SqlType['kind'], number>> = { boolean: 1, tinyint: 1, smallint: 2, real: 4 };

/** The bytes of an uncompressed value; for text, of its offset. */
function valueBytes(type: SqlType): number {
  const narrow = NARROW_TYPES[type.kind];
  if (narrow) return narrow;
  const family = familyOf(type);
  if (family !== 'exact') return family === 'text' ? 4 : 8;
  return contains(INT32, boundsOf(type)) ? 4 : contains(INT64, boundsOf(type)) ? 8 : 16;
}

/** The formats and sizes of a column's segments. */
export function sizesOf(type: SqlType, segments: readonly Segment[]): SegmentInfo[] {
  const counted = new Set<Pinnable>();
  return segments.map(({ block, encoded, rows, textBytes = 0 }) => {
    let bytes = 0;
    for (const each of 'dictionary' in encoded ? [block, encoded.dictionary.block] : [block]) {
      if (!counted.has(each)) bytes += each.size;
      counted.add(each);
    }
    return { format: formatOf(encoded), rows, bytes, plainBytes: rows * valueBytes(type) + textBytes };
  });
}
