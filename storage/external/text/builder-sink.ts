import type { GroupBuilder } from '../../internal/segments/group-builder.ts';
import type { NumberBuilder } from '../../internal/segments/number-builder.ts';
import { TextBuilder } from '../../internal/segments/text-builder.ts';
import type { ColumnSink, RowSink } from './column-sink.ts';
import { parsedBounds, parsedDoubles, parsedIntegers, parsedNulls } from './quick-values.ts';

/** Sends rows on their way into compressed row groups. */
export const builderSink = (builder: GroupBuilder): RowSink => ({
  columns: builder.columns.map(columnSink),
  get room() {
    return builder.room;
  },
  endRows: (count) => builder.endRows(count),
});

const columnSink = (builder: NumberBuilder | TextBuilder): ColumnSink => ({
  add: (value) => builder.add(value),
  addNulls: (count) => builder.addNulls(count),
  addParsed(text, first, end) {
    const nulls = parsedNulls(text, first, end);
    if (builder instanceof TextBuilder) builder.addAdjacent(text.bytes, text.out, parsedBounds(text, first, end));
    else if (builder.exact) addIntegers(builder, parsedIntegers(text, first, end), nulls);
    else builder.addNumbers(parsedDoubles(text, first, end));
    builder.markNulls(nulls);
  },
});

function addIntegers(builder: NumberBuilder, words: Int32Array, nulls: Uint8Array): void {
  const longs = new BigInt64Array(words.buffer, words.byteOffset, words.length / 2);
  for (let row = 0, at = 0; row < nulls.length; row++, at += 4) {
    const sign = words[at + 1] >> 31;
    const nearest = nulls[row] ? 0 : words[at + 1] * 2 ** 32 + (words[at] >>> 0);
    if (!nulls[row] && (words[at + 2] !== sign || words[at + 3] !== sign))
      builder.addDatum((longs[2 * row + 1] << 64n) + BigInt.asUintN(64, longs[2 * row]));
    else if (Number.isSafeInteger(nearest)) builder.addNumber(nearest);
    else builder.addDatum(longs[2 * row]);
  }
}
