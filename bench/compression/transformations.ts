import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import { parseFormat } from '../../ir/formats/parse.ts';
import { INTEGER } from '../../ir/types.ts';
import { propose } from '../../storage/internal/encodings/choose.ts';
import { rowRange } from '../../storage/internal/encodings/selection.ts';
import { integersOf, type Sequence } from '../../storage/internal/encodings/sequence.ts';
import type { Segment } from '../../storage/internal/segment.ts';
import { readNumbers } from '../../storage/internal/segments/reader.ts';
import { storedSequence } from '../../storage/internal/segments/stored-sequence.ts';
import { Table } from '../../storage/internal/table.ts';
import { appendRows } from '../../test/storage/tables.ts';
import { printTable } from '../report.ts';
import { memory, nanosPerRow, writeOut } from './measure.ts';
import { runsOf } from './run-encoder.ts';

const FAMILIES = ['rle', 'dict(bitpack)', 'bitpack', 'ns4'];

const PAIRS = [
  ...FAMILIES.flatMap((from) => FAMILIES.filter((to) => to !== from).map((to) => [from, to])),
  ['rle', 'dict(rle)'],
  ['dict(rle)', 'rle'],
  ['bitpack:24', 'bitpack:20'],
  ['bitpack:20', 'bitpack:24'],
];

function segmentIn(compression: string, values: Float64Array): Segment {
  const columns = [{ name: 'x', type: INTEGER, notNull: true, compression }];
  const rows = { count: values.length, vectors: [{ type: INTEGER, values, nulls: undefined }] };
  return appendRows(Table.empty(memory, { name: 't', columns, keys: [] }), rows).segments(0)[0];
}

function decoded(segment: Segment): Sequence {
  const values = new Float64Array(segment.rows);
  readNumbers(segment, rowRange(0, segment.rows), values);
  return integersOf(values);
}

/** Prints the speed of each direct transformation beside that of decoding and encoding again, statistics aside. */
export async function compareTransformations(runs: number): Promise<void> {
  const values = runsOf(16, 200, 1).map((value) => 5003 * value);
  const rows: [string, ...number[]][] = [];
  for (const [from, to] of PAIRS) {
    const [segment, format] = [segmentIn(from, values), parseFormat(to, 'exact')];
    const [indirect, direct] = await nanosPerRow(
      GROUP_ROWS,
      runs,
      () => writeOut(propose(decoded(segment), format)),
      () => writeOut(propose(storedSequence(segment, 'exact'), format)),
    );
    rows.push([`${from} to ${to}`, indirect, direct, indirect / direct]);
  }
  console.log('### Transformations\n');
  printTable(['Transformation', 'Decode and encode', 'Direct', 'Speed-up'], rows);
}
