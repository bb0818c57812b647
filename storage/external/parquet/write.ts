import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import type { Datum } from '../../../ir/scalar.ts';
import type { ParquetMapping } from '../../../ir/types/mappings.ts';
import { descriptionOf } from '../../../ir/types.ts';
import { scalarAt } from '../../vectors/vector.ts';
import { type BatchStream, inBatchesOf } from '../interchange/batches.ts';
import { typeKeyOf } from '../interchange/recorded-types.ts';

/** A group waits as JavaScript values until it is written, which bounds it. Smaller ones compress and scan worse. */
const ROW_GROUP_ROWS = 1 << 17;

/** What turns a scalar into the value that hyparquet-writer takes, unless they are the same. */
const encoderOf = ({ element, codec }: ParquetMapping): ((value: Datum) => unknown) | undefined =>
  element.type === 'BOOLEAN' ? Boolean : codec?.encode;

/** The bytes of a Parquet file, a row group at a time. */
export async function* writeParquet(stream: BatchStream): AsyncIterable<Uint8Array> {
  const { columns } = stream;
  const mappings = columns.map(({ type }) => descriptionOf(type).parquet);
  const leaves = columns.map(
    ({ name }, i): SchemaElement => ({ name, repetition_type: 'OPTIONAL', ...mappings[i].element }),
  );
  const output = new ByteWriter();
  const writer = new ParquetWriter({
    writer: output,
    schema: [{ name: 'root', num_children: leaves.length }, ...leaves],
    kvMetadata: columns.flatMap(({ name, type }, i) =>
      mappings[i].codec ? { key: typeKeyOf(name), value: type.kind } : [],
    ),
  });
  let pending = columns.map((): unknown[] => []);
  const writeGroup = async (): Promise<void> => {
    const columnData = pending.map((data, i) => ({
      name: columns[i].name,
      data,
      // The writer's dictionaries take -0 for 0.
      encoding: data.some((value) => Object.is(value, -0)) ? ('PLAIN' as const) : undefined,
      // Readers disagree on whether bounds cover NaN, and Parquet's intervals have no order.
      statistics: leaves[i].converted_type !== 'INTERVAL' && !data.includes(Number.NaN),
    }));
    await writer.write({ columnData, rowGroupSize: pending[0].length });
    pending = columns.map(() => []);
  };
  const written = (): Uint8Array => {
    const bytes = output.getBytes().slice();
    output.index = 0;
    return bytes;
  };
  for await (const { count, vectors } of inBatchesOf(ROW_GROUP_ROWS / 8, stream.batches)) {
    for (const [i, vector] of vectors.entries()) {
      const encode = encoderOf(mappings[i]);
      for (let row = 0; row < count; row++) {
        const value = scalarAt(vector, row);
        pending[i].push(value !== null && encode ? encode(value) : value);
      }
    }
    if (pending[0].length < ROW_GROUP_ROWS) continue;
    await writeGroup();
    yield written();
  }
  if (pending[0].length > 0) await writeGroup();
  await writer.finish();
  yield written();
}
