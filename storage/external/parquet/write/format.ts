import { expected } from '../../../../ir/errors.ts';
import type { FileColumn, WriteOptions } from '../../../../ir/files.ts';
import { joined } from '../../../bytes.ts';
import { type OutputFormat, TASK_VALUES } from '../../writing/output-format.ts';
import type { FileEncoder, TaskPlan } from '../../writing/task.ts';
import { footerBytes, type PlacedChunk, type WrittenGroup } from '../library/write-metadata.ts';

const MAGIC = new TextEncoder().encode('PAR1');

/** Smaller row groups compress and scan worse. */
const USUAL_GROUP = { rows: 2 ** 17, bytes: 2 ** 27 };

/** A row group waits in memory until it is full, so even one whose size was asked for ends here. */
const LARGEST_GROUP = { rows: 2 ** 24, bytes: 2 ** 29 };

function newFile(columns: readonly FileColumn[], { codec, level }: WriteOptions): FileEncoder {
  const groups: WrittenGroup[] = [];
  let offset = MAGIC.length;
  return {
    start: () => MAGIC,
    plan(rows) {
      const chunks: PlacedChunk[] = [];
      groups.push({ rows, chunks });
      const place: TaskPlan['place'] = (pieces) =>
        pieces.map(({ bytes, chunk }) => {
          chunks.push({ ...expected(chunk, 'summary of a chunk'), offset, bytes: bytes.length });
          offset += bytes.length;
          return bytes;
        });
      const each = Math.ceil(TASK_VALUES / 2 / rows);
      return Array.from({ length: Math.ceil(columns.length / each) }, (_, task) => ({
        product: { codec, level },
        positions: [...columns.keys()].slice(task * each, (task + 1) * each),
        place,
      }));
    },
    end: () => joined([footerBytes(columns, groups, codec), MAGIC]),
  };
}

/** Parquet. The columns of a row group are shared out among several tasks, whose sizes differ widely. */
export function parquetFormat(columns: readonly FileColumn[], options: WriteOptions): OutputFormat {
  const { rowGroupRows: rows } = options;
  const size = rows ? { ...LARGEST_GROUP, rows: Math.min(rows, LARGEST_GROUP.rows) } : USUAL_GROUP;
  return {
    limits: { ...size, rowBytes: 0, spellsCodes: false },
    queuedTasks: 5,
    newFile: () => newFile(columns, options),
  };
}
