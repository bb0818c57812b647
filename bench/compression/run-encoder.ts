import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import { mix } from '../../storage/hash.ts';
import { integersOf } from '../../storage/internal/encodings/sequence.ts';
import { findChanges } from '../../storage/kernels/changes.ts';
import { printTable } from '../report.ts';
import { nanosPerRow } from './measure.ts';

/** Runs of random values, whose lengths vary around a mean. */
export function runsOf(meanLength: number, distinct: number, seed: number): Float64Array {
  let value = 0;
  return new Float64Array(GROUP_ROWS).map((_, row) => {
    if ((mix(row, seed) >>> 0) % meanLength === 0) value = (mix(row, ~seed) >>> 0) % distinct;
    return value;
  });
}

const [lastRows, runValues] = [new Int32Array(GROUP_ROWS), new Float64Array(GROUP_ROWS)];

/** What {@link findChanges} does, one value at a time. */
function findChangesScalar(values: Float64Array) {
  let runs = 0;
  for (let row = 0; row < values.length; row++) {
    if (row + 1 < values.length && values[row] === values[row + 1]) continue;
    lastRows[runs] = row;
    runValues[runs++] = values[row];
  }
  return { lastRows: lastRows.slice(0, runs), values: runValues.slice(0, runs) };
}

/** Several, so that the processor cannot learn where the runs end. */
const SEGMENTS = 4;

/** Prints the speed of the SIMD encoder for runs beside that of a scalar loop. */
export async function compareRunEncoders(runs: number): Promise<void> {
  const rows: [string, ...number[]][] = [];
  for (const length of [1, 2, 4, 8, 16, 64, 1024]) {
    const segments = Array.from({ length: SEGMENTS }, (_, seed) => integersOf(runsOf(length, 2 ** 30, seed)));
    const [scalar, simd] = await nanosPerRow(
      SEGMENTS * GROUP_ROWS,
      runs,
      () => segments.map((segment) => findChangesScalar(segment.values())),
      () => segments.map((segment) => findChanges(segment, Infinity)),
    );
    rows.push([String(length), scalar, simd, scalar / simd]);
  }
  console.log('### Encoding runs\n');
  printTable(['Mean run', 'Scalar', 'SIMD', 'Speed-up'], rows);
}
