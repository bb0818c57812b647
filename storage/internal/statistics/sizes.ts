import type { SegmentInfo } from '../../../ir/catalog.ts';
import type { Pinnable } from '../../../ir/formats/pinnable.ts';
import { descriptionOf, type SqlType } from '../../../ir/types.ts';
import { formatOf } from '../encodings/registry.ts';
import { blocksOf, type Segment } from '../segment.ts';

/** The formats and sizes of a column's segments. */
export function sizesOf(type: SqlType, segments: readonly Segment[]): SegmentInfo[] {
  const valueBytes = descriptionOf(type).physical.bytes;
  const counted = new Set<Pinnable>();
  return segments.map((segment) => {
    const { encoded, rows, textBytes = 0 } = segment;
    let bytes = 0;
    for (const each of blocksOf({ segments: [segment], live: undefined })) {
      if (!counted.has(each)) bytes += each.size;
      counted.add(each);
    }
    return { format: formatOf(encoded), rows, bytes, plainBytes: rows * valueBytes + textBytes };
  });
}
