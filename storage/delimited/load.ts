import type { CopyFrom } from '../../ir/statement.ts';
import { BlockScope } from '../block.ts';
import { GroupBuilder } from '../segments/group-builder.ts';
import type { Table } from '../table.ts';
import { appendGroups } from '../writes/append.ts';
import { RecordReader } from './record-reader.ts';
import { asUtf8 } from './unicode.ts';

/** The table with the rows of a delimited file. Only one row group is ever held uncompressed. */
export async function loadDelimited(table: Table, copy: CopyFrom, chunks: AsyncIterable<Uint8Array>): Promise<Table> {
  const blocks = new BlockScope(table.memory);
  try {
    const destination = { columns: table.columns, after: table.groups, blocks };
    const builder = new GroupBuilder(destination);
    const reader = new RecordReader(copy, table.columns, builder);
    for await (const chunk of asUtf8(chunks, copy.path)) reader.write(chunk);
    reader.close();
    return appendGroups(table, destination, builder.finish());
  } finally {
    blocks.close();
  }
}
