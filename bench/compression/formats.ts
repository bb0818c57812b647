import { bare } from '../../ir/format.ts';
import { GROUP_ROWS, VECTOR_ROWS } from '../../ir/formats/encoded.ts';
import { FORMAT_NAMES, type FormatName } from '../../ir/formats/schemes.ts';
import type { Scalar } from '../../ir/scalar.ts';
import { familyOf } from '../../ir/types.ts';
import type { Database } from '../../runtime/index.ts';
import { propose } from '../../storage/internal/encodings/choose.ts';
import { rowRange } from '../../storage/internal/encodings/selection.ts';
import { blocksOf } from '../../storage/internal/segment.ts';
import { encodeSegment } from '../../storage/internal/segments/encode.ts';
import { builderFor } from '../../storage/internal/segments/group-builder.ts';
import { readNumbers, readTexts } from '../../storage/internal/segments/reader.ts';
import { withBlocks } from '../../storage/memory/block.ts';
import { printTable } from '../report.ts';
import { memory, nanosPerRow, writeOut } from './measure.ts';
import { type Sample, sampleFor } from './samples.ts';
import { openForScans, ROWS, scansOf, storeSample, timeScans } from './scans.ts';

/** The encoder and the interpreted decoder, on one segment. */
async function timeStorage(format: FormatName, { type }: Sample, values: readonly Scalar[], runs: number) {
  const column = { name: 'x', type, notNull: true, compression: format };
  const builder = builderFor(column, GROUP_ROWS);
  for (const value of values) builder.add(value);
  const taken = builder.take();
  const segment = withBlocks(memory, (blocks) => {
    const encoded = encodeSegment(column, taken, undefined, blocks);
    for (const block of blocksOf({ segments: [encoded], live: undefined })) block.retain();
    return encoded;
  });
  const out = new Float64Array(VECTOR_ROWS);
  const decode = () => {
    for (let first = 0; first < GROUP_ROWS; first += VECTOR_ROWS) {
      if (familyOf(type) === 'text') readTexts(segment, rowRange(first, VECTOR_ROWS), []);
      else readNumbers(segment, rowRange(first, VECTOR_ROWS), out);
    }
  };
  // A copy of the sequence is one about which nothing has been found out yet.
  const encode = () => writeOut(propose({ ...taken.sequence }, bare(format), { previous: segment.encoded }));
  return nanosPerRow(GROUP_ROWS, runs, encode, decode);
}

async function measure(db: Database, format: FormatName, runs: number): Promise<[string, ...number[]]> {
  const sample = sampleFor(format);
  await storeSample(db, 't', sample, format);
  const column = async (sql: string) => (await db.query(sql)).rows().map(([value]) => value as Scalar);
  const [bytes] = await column("SELECT sum(bytes) FROM sinter_storage('t') WHERE column_name = 'x'");
  return [
    format,
    (8 * Number(bytes)) / ROWS,
    ...(await timeStorage(format, sample, await column(`SELECT x FROM t WHERE id < ${GROUP_ROWS}`), runs)),
    ...(await timeScans(db, scansOf('t', sample), runs)),
  ];
}

/** Prints each format's size and speeds, on values that suit it. */
export async function compareFormats(runs: number): Promise<void> {
  const db = await openForScans();
  const rows = [];
  for (const format of FORMAT_NAMES) rows.push(await measure(db, format, runs));
  await db.close();
  console.log('### Formats\n');
  printTable(
    ['Format', 'Bits a row', 'Encode', 'Decode, interpreted', 'Decode', 'Filter', 'Fetch 5%', 'Row by row'],
    rows,
  );
}
