import { RUN_WORD_BYTES } from '../../../storage/encodings/encoded.ts';
import { Lanes } from '../../lanes/lanes.ts';
import { RowMask } from '../../lanes/mask.ts';
import { ALL_ROWS } from '../../lanes/mask-routines.ts';
import { numberOf } from '../../lanes/row.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { Vec } from '../../wasm/vec.ts';
import { addressOf, type Decoder, type Part } from '../decoder.ts';

/** For each byte of marks, and each of its rows: 1 shifted left by the number of marks up to that row. */
const RUN_BITS = new Uint16Array(256 * 8).map((_, at) => {
  const marks = (at >> 3) & ((2 << (at & 7)) - 1);
  return 1 << marks.toString(2).replaceAll('0', '').length;
});

/** Clears the bits of the rows whose run has its bit cleared in `runMask`. Row `first` belongs to `firstRun` or the next. */
const spreadRuns = routine(
  'spread_runs',
  ['words', 'runBits', 'runMask', 'firstRun', 'mask', 'first', 'end'],
  (code, [words, runBits, runMask, firstRun, mask, first, end]) => {
    const run = code.variable('run', firstRun);
    code.for('row', first, end, 64, (row) => {
      const word = code.let('word', row.shrU(6).mul(RUN_WORD_BYTES).add(words));
      const kept = code.let('kept', row.shrU(3).add(mask));
      for (let block = 0; block < 4; block++) {
        const halves = [0, 1].map((half) => {
          const marks = code.let('marks', memory.u8(word, 2 * block + half).value);
          const outcomes = Vec.splat(16, memory.i32(run.shrU(3).add(runMask)).value.shrU(run.and(7)));
          const fails = code.let(
            'fails',
            outcomes.and(memory.vec(16, marks.shl(4).add(runBits)).value).eq(code.lanes(16, [0])),
          );
          run.set(run.add(marks.popcount()));
          return fails;
        });
        const bits = memory.u16(kept, 2 * block);
        code.store(bits, bits.value.and(new Lanes(halves).bits().xor(-1)));
      }
    });
    return i32(0);
  },
);

/** A row's run is a count of marks. A filter runs over the runs' values, and its outcomes are then spread to the rows. */
export function runBitmap(part: Part<'runs'>): Decoder {
  const { kernel, name, element, encoded } = part;
  const { code } = kernel;
  const values = part.part('values', element);
  const address = addressOf(part);
  const wordAt = (row: I32): I32 => code.let(`${name}.word`, row.shrU(6).mul(RUN_WORD_BYTES).add(address));

  function runOf(row: I32, word = wordAt(row)): I32 {
    const marks = memory.i64(word).value.shl(row.xor(63).to(64, true));
    return code.let(`${name}.run`, memory.u16(word, 8).value.add(marks.popcount().to(32)));
  }

  /** Runs are tested 64 at a time, and their outcomes stay for the next vector, so that none is tested twice. */
  function keepRuns(mask: RowMask, filter: (runMask: RowMask) => void): void {
    const stored = kernel.input(`${name}.runs`, (run) => 8 * Math.ceil(encoded(run).runs / 8));
    const tested = code.inPrologue(() => code.variable(`${name}.tested`, i32(0)));
    const run = code.let(`${name}.run`, memory.u16(wordAt(mask.first), 8).value);
    const first = code.let('runs.first', run.and(-64).max(tested));
    tested.set(runOf(mask.end.sub(1)).or(63).add(1));
    const runMask = new RowMask(
      kernel,
      first,
      code.let('runs.end', tested.min(stored).max(first)),
      kernel.bytes('allRuns', ALL_ROWS),
    );
    filter(runMask);
    kernel.call(
      spreadRuns,
      address,
      kernel.bytes('runBits', RUN_BITS),
      runMask.address,
      run,
      mask.address,
      mask.first,
      mask.end,
    );
  }

  return {
    reader() {
      const read = values.reader();
      return (row) => read({ base: runOf(numberOf(row), wordAt(row.base)) });
    },
    keepRange: (bounds, mask) => keepRuns(mask, (runMask) => values.keepRange(bounds, runMask)),
    keepWhere(label, test, mask) {
      const read = values.reader();
      keepRuns(mask, (runMask) => runMask.keepRows(label, (run) => test(read(run))));
    },
  };
}
