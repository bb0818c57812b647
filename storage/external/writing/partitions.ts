import { expected } from '../../../ir/errors.ts';
import { NULL_RUN } from '../../../ir/pipelines/transforms.ts';
import { takeColumn } from '../../internal/transient/take-rows.ts';
import type { TransientColumn } from '../../internal/transient/transient-rows.ts';
import { Workbench } from '../../kernels/writing.ts';
import { decodeText } from '../../utf8.ts';
import { intern } from './interning.ts';
import { codeColumn, type OutputSlice, type PickedColumn } from './output-rows.ts';
import { packColumns } from './pack-columns.ts';
import { likelyBytes } from './run-task.ts';
import { spell } from './spelling.ts';
import { stage } from './staging.ts';
import type { TaskColumn } from './task.ts';

/** Each row's position among some distinct keys. */
interface Keyed<Key> {
  readonly keys: readonly Key[];
  readonly ids: Int32Array;
}

/** The texts of some columns' values. */
export type PartitionKey = readonly (string | null)[];

/** Values are told apart by their text, since that is all that a folder's name keeps of them. */
function textsOf(bench: Workbench, column: TaskColumn, rows: number): Keyed<string | null> {
  const staged = stage(bench, column, rows);
  const values = spell(bench, column.type, staged.values, false);
  const { entries, codes } = expected(intern(bench, { ...staged, values }, 'spans'), 'distinct texts');
  const texts = Array.from({ length: entries.count }, (_, at) => decodeText(bench.spanAt(entries.address, at)));
  const [ids, { nulls }, { bytes, words }] = [new Int32Array(rows), staged, bench];
  for (let row = 0, at = codes / 4; row < rows; row++)
    ids[row] = nulls && bytes[nulls + row] ? texts.length : words[at++];
  return { keys: [...texts, null], ids };
}

/** The combinations that occur. */
function refined(outer: Keyed<PartitionKey>, inner: Keyed<string | null>): Keyed<PartitionKey> {
  const [known, ids] = [new Map<number, number>(), new Int32Array(inner.ids.length)];
  const keys: PartitionKey[] = [];
  for (let row = 0; row < ids.length; row++) {
    const pair = outer.ids[row] * inner.keys.length + inner.ids[row];
    let id = known.get(pair);
    if (id === undefined) {
      id = keys.push([...outer.keys[outer.ids[row]], inner.keys[inner.ids[row]]]) - 1;
      known.set(pair, id);
    }
    ids[row] = id;
  }
  return { keys, ids };
}

/** Runs can be taken only in order, so they become an offset for each row. */
function withoutRuns(column: TransientColumn): TransientColumn {
  const { format, values, ends } = column;
  if (format.kind !== 'runs' || !ends) return column;
  const runs = new Uint32Array(values.buffer, values.byteOffset, ends.length);
  const offsets = new Uint32Array(ends[ends.length - 1]);
  const nulls = runs.includes(NULL_RUN) ? new Uint8Array(offsets.length) : undefined;
  for (let run = 0, start = 0; run < runs.length; start = ends[run++]) {
    if (runs[run] === NULL_RUN) nulls?.fill(1, start, ends[run]);
    else offsets.fill(runs[run], start, ends[run]);
  }
  return { ...codeColumn(offsets, format.base), nulls };
}

/** Sorts a slice's rows by counting, so that each key has a slice of the same new columns. Its rows keep their order. */
export function partitioned(
  whole: OutputSlice,
  by: readonly PickedColumn[],
  kept: readonly number[],
): [PartitionKey, OutputSlice][] {
  const rows = whole.end - whole.start;
  const { keys, ids } = packColumns([whole], by, (bytes) => new ArrayBuffer(bytes))
    .columns.map((column) => Workbench.use(likelyBytes([column], rows), (bench) => textsOf(bench, column, rows)))
    .reduce(refined, { keys: [[]], ids: new Int32Array(rows) });
  const [own, codings] = [kept.map((at) => whole.columns[at]), kept.map((at) => whole.codings[at])];
  if (keys.length === 1) return [[keys[0], { ...whole, columns: own, codings }]];
  const [starts, order] = [new Int32Array(keys.length + 1), new Int32Array(rows)];
  for (let row = 0; row < rows; row++) starts[ids[row] + 1]++;
  for (let id = 1; id < starts.length; id++) starts[id] += starts[id - 1];
  const next = starts.slice();
  for (let row = 0; row < rows; row++) order[next[ids[row]]++] = whole.start + row;
  const columns = own.map((column) => takeColumn(withoutRuns(column), order));
  return keys.map((key, id) => [key, { columns, codings, start: starts[id], end: starts[id + 1] }]);
}
