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

export const columnSink = (builder: NumberBuilder | TextBuilder): ColumnSink => ({
  add: (value) => builder.add(value),
  addNulls: (count) => builder.addNulls(count),
  addParsed(text, first, end) {
    const nulls = parsedNulls(text, first, end);
    if (builder instanceof TextBuilder) builder.addAdjacent(text.bytes, text.out, parsedBounds(text, first, end));
    else if (builder.exact) return builder.addLimbs({ words: parsedIntegers(text, first, end), width: 4 }, nulls);
    else builder.addNumbers(parsedDoubles(text, first, end));
    builder.markNulls(nulls);
  },
});
