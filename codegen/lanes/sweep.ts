import { i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';

export const LINE_BYTES = 64;
/** Touching a line is a single load, so several share the loop's test and branch. */
const LINES_PER_ROUND = 4;

/** One miss costs as much as streaming this many lines. */
const LINES_PER_MISS = 6;

/** With this many reads in each line, the processor fetches ahead by itself. */
const DENSE_READS = 6;

/** Brings some bytes into the cache, if that pays for so many reads of them. */
export const sweepLines = routine('sweep_lines', ['address', 'bytes', 'reads'], (code, [address, bytes, reads]) => {
  const lines = code.let('lines', bytes.shrU(Math.log2(LINE_BYTES)));
  const touched = code.variable('touched', i32(0));
  code.when(
    reads
      .mul(LINES_PER_MISS)
      .gtU(lines)
      .and(reads.ltU(lines.mul(DENSE_READS))),
    () => {
      const step = LINES_PER_ROUND * LINE_BYTES;
      code.for('line', address, code.let('end', address.add(bytes.and(-step))), step, (line) => {
        for (let offset = 0; offset < step; offset += LINE_BYTES)
          touched.set(touched.xor(memory.u8(line, offset).value));
      });
    },
  );
  return touched;
});
