import binaryen from 'binaryen';
import type { Database } from '../../runtime/index.ts';
import { storedColumns } from '../catalog.ts';
import { markdownTable } from '../report.ts';
import { elapsedMs, sum } from '../timing.ts';
import type { Queries } from '../workloads/workloads.ts';
import type { Pass } from './suite.ts';

/** Far more than a processor's caches hold. */
const BYTES = 2 ** 30;
const PAGES = BYTES / 2 ** 16;
const SLICE_BYTES = 2 ** 22;
const SWEEPS = 5;

const READER = `
  (module
    (import "host" "memory" (memory ${PAGES}))
    (func (export "read") (param $at i32) (param $end i32) (result i32) (local $seen v128)
      (loop $line
        (local.set $seen (v128.or (local.get $seen) (v128.or
          (v128.or (v128.load (local.get $at)) (v128.load offset=16 (local.get $at)))
          (v128.or (v128.load offset=32 (local.get $at)) (v128.load offset=48 (local.get $at))))))
        (br_if $line (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 64))) (local.get $end))))
      (v128.any_true (local.get $seen))))`;

/** The bytes a millisecond that one thread reads from memory, in order, with SIMD WebAssembly. */
export async function measureBandwidth(): Promise<number> {
  const memory = new WebAssembly.Memory({ initial: PAGES });
  // Pages that were never written would all be the system's one page of zeros.
  new Uint8Array(memory.buffer).fill(1);
  const source = binaryen.parseText(READER);
  const { instance } = await WebAssembly.instantiate(new Uint8Array(source.emitBinary()), { host: { memory } });
  source.dispose();
  const read = instance.exports.read as (at: number, end: number) => number;
  const sweep = async () => {
    for (let at = 0; at < BYTES; at += SLICE_BYTES) read(at, at + SLICE_BYTES);
  };
  let best = Infinity;
  for (let run = 0; run < SWEEPS; run++) best = Math.min(best, await elapsedMs(sweep));
  return BYTES / best;
}

/** Sets each query's time on one thread beside that of reading, whole, the columns that it names. */
export async function bandwidthTable(db: Database, queries: Queries, pass: Pass, bandwidth: number): Promise<string> {
  const columns = await storedColumns(db);
  return markdownTable(
    ['Query', 'Its columns, MB', 'Reading them', 'Sinter', 'Multiple'],
    [...pass.times].map(([name, { compiled }]) => {
      const words = new Set(queries[name].toLowerCase().match(/\w+/g));
      const bytes = sum(columns.filter((column) => words.has(column.name)).map((column) => column.bytes));
      return [name, bytes / 1e6, bytes / bandwidth, compiled, compiled && compiled / (bytes / bandwidth)];
    }),
  );
}
