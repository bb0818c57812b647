import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { SinterError } from '../../../ir/errors.ts';
import type { Datum } from '../../../ir/scalar.ts';
import { bytesOfBlob } from '../../../ir/types/forms/blob.ts';
import { unpackInterval } from '../../../ir/types/time/interval.ts';
import type { SqlType } from '../../../ir/types.ts';
import { scalarAt } from '../../vectors/vector.ts';
import { type BatchStream, inBatchesOf } from '../interchange/batches.ts';

const ROW_GROUP_ROWS = 1 << 17;

/** A Parquet type, and how a scalar becomes the value that hyparquet-writer takes for it. */
type Encoding = readonly [Omit<SchemaElement, 'name'>, ((value: Datum) => unknown)?];

function intervalBytes(value: Datum): Uint8Array {
  const { months, days, micros } = unpackInterval(value);
  const millis = Number(micros / 1000n);
  if (Math.min(months, days, millis) < 0 || millis >= 2 ** 32 || micros % 1000n !== 0n) {
    const reason = 'Parquet has no INTERVAL that is negative or finer than a millisecond; cast the column to VARCHAR';
    throw new SinterError('OUT_OF_RANGE', reason);
  }
  return new Uint8Array(Uint32Array.of(months, days, millis).buffer);
}

function encodingOf(type: SqlType): Encoding {
  switch (type.kind) {
    case 'boolean':
      return [{ type: 'BOOLEAN' }, Boolean];
    case 'tinyint':
      return [{ type: 'INT32', converted_type: 'INT_8' }];
    case 'smallint':
      return [{ type: 'INT32', converted_type: 'INT_16' }];
    case 'integer':
      return [{ type: 'INT32' }];
    case 'bigint':
      return [{ type: 'INT64' }];
    case 'real':
      return [{ type: 'FLOAT' }];
    case 'double':
      return [{ type: 'DOUBLE' }];
    case 'decimal': {
      const { precision, scale } = type;
      const holder =
        precision <= 18 ? ({ type: 'INT64' } as const) : ({ type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16 } as const);
      return [
        { ...holder, converted_type: 'DECIMAL', precision, scale, logical_type: { type: 'DECIMAL', precision, scale } },
      ];
    }
    case 'varchar':
      return [{ type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } }];
    case 'blob':
      return [{ type: 'BYTE_ARRAY' }, (value) => bytesOfBlob(String(value))];
    case 'date':
      return [{ type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } }];
    case 'time':
      return [{ type: 'INT64', logical_type: { type: 'TIME', unit: 'MICROS', isAdjustedToUTC: false } }];
    case 'timestamp':
    case 'timestamptz':
      return [
        {
          type: 'INT64',
          logical_type: { type: 'TIMESTAMP', unit: 'MICROS', isAdjustedToUTC: type.kind === 'timestamptz' },
        },
      ];
    case 'interval':
      return [{ type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12, converted_type: 'INTERVAL' }, intervalBytes];
  }
}

/** The bytes of a Parquet file, a row group at a time. */
export async function* writeParquet(stream: BatchStream): AsyncIterable<Uint8Array> {
  const { columns } = stream;
  const encodings = columns.map(({ type }) => encodingOf(type));
  const leaves = columns.map(
    ({ name }, i): SchemaElement => ({ name, repetition_type: 'OPTIONAL', ...encodings[i][0] }),
  );
  const output = new ByteWriter();
  const writer = new ParquetWriter({
    writer: output,
    schema: [{ name: 'root', num_children: leaves.length }, ...leaves],
  });
  let pending = columns.map((): unknown[] => []);
  const writeGroup = async (): Promise<void> => {
    const columnData = pending.map((data, i) => ({
      name: columns[i].name,
      data,
      // The writer's dictionaries take -0 for 0.
      encoding: data.some((value) => Object.is(value, -0)) ? ('PLAIN' as const) : undefined,
      // Readers disagree on whether bounds cover NaN, and intervals have no order.
      statistics: columns[i].type.kind !== 'interval' && !data.includes(Number.NaN),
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
      const encode = encodings[i][1];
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
