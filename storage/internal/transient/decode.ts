import type { Datum } from '../../../ir/scalar.ts';
import type { SqlType } from '../../../ir/types.ts';
import { compactDatum, type Vector } from '../../vectors/vector.ts';
import { entriesOf } from '../encodings/dictionary-entries.ts';
import { transientValues } from './column-values.ts';
import type { ColumnFeed } from './group-assembler.ts';
import { copyOf, type TransientSlice } from './transient-rows.ts';

/** The values of a column that is not in symbol codes, for the few that must be looked at. The slice is at most a group. */
export function vectorIn(
  { columns, start, end }: TransientSlice,
  { position, dictionary }: ColumnFeed,
  type: SqlType,
): Vector {
  const [column] = copyOf([{ columns: [columns[position]], start, end }]).columns;
  const { sequence, nulls: marks, nullCount } = transientValues(column, end - start);
  const [stored, nulls] = [entriesOf(sequence), nullCount > 0 ? marks : undefined];
  if (stored instanceof Float64Array && !dictionary) return { type, values: stored.slice(), nulls };
  const values = Array.from<Datum, Datum>(stored, (value) =>
    compactDatum(dictionary ? (dictionary.values[Number(value)] ?? 0) : value),
  );
  return { type, values, nulls };
}
