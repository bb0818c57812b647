import { countOnes } from '../../../ir/formats/bits.ts';
import { RUN_WORD_BYTES } from '../../../ir/formats/encoded.ts';
import { BYTES } from '../../abi/record.ts';
import { BLOCK_ROWS, Lanes } from '../../lanes/lanes.ts';
import { RowMask } from '../../lanes/mask.ts';
import { ALL_ROWS } from '../../lanes/mask-routines.ts';
import { numberOf } from '../../lanes/row.ts';
import { type I32, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { Vec } from '../../wasm/vec.ts';
import { addressOf, type Decoder, type FormatNode } from '../decoder.ts';
import { SHAPES } from '../plain.ts';
import { expandRuns } from './expand-runs.ts';
import { strideOf, stridesOfBlocks } from './strides.ts';

/** For each byte of marks, and each of its rows: 1 shifted left by the number of marks up to that row. */
const RUN_BITS = new Uint16Array(256 * 8).map((_, at) => {
  const marks = (at >> 3) & ((2 << (at & 7)) - 1);
  return 1 << countOnes(marks);
});

/** Clears the bits of the rows whose run has its bit cleared in `runMask`. Row `first` belongs to `firstRun` or the next. */
export const spreadRuns = routine(
  'spread_runs',
  ['words', 'runBits', 'runMask', 'firstRun', 'mask', 'first', 'end'],
  (code, [words, runBits, runMask, firstRun, mask, first, end]) => {
    const run = code.variable('run', firstRun);
    code.for('row', first, end, 64, (row) => {
      const word = code.let('word', row.shrU(6).mul(RUN_WORD_BYTES).add(words));
      const kept = code.let('kept', row.shrU(3).add(mask));
      // Each half of the word has the outcomes of the run that it starts in, and of one more for each mark.
      const halves = [0, 4].map((offset) => {
        const marks = code.let('runs', memory.i32(word, offset).value.popcount());
        const outcomes = memory.i64(run.shrU(3).add(runMask)).value.shrU(run.and(7).to(64));
        const own = code.variable('outcomes', outcomes.and(i64(2).shl(marks.to(64, true)).sub(1)));
        run.set(run.add(marks));
        return own;
      });
      const spread = (byte: number): Vec => {
        const outcomes = halves[byte >> 2];
        const marks = code.let('marks', memory.u8(word, byte).value);
        const passing = Vec.splat(16, outcomes.to(32)).and(memory.vec(16, marks.shl(4).add(runBits)).value);
        const fails = code.let('fails', passing.eq(code.lanes(16, [0])));
        if (byte % 4 < 3) outcomes.set(outcomes.shrU(marks.popcount().to(64, true)));
        return fails;
      };
      code.when(
        halves[0].or(halves[1]).not(),
        () => code.store(memory.i64(kept), i64(0)),
        () => {
          for (const byte of [0, 2, 4, 6]) {
            const bits = memory.u16(kept, byte);
            code.store(bits, bits.value.and(new Lanes([spread(byte), spread(byte + 1)]).bits().xor(-1)));
          }
        },
      );
    });
    return i32(0);
  },
);

/** Values are decoded for this many runs at once, so that the branch to do so, which no one can predict, is rare. */
const DECODED_RUNS = 256;

/** A sum of blocks takes a fifth of the time of one row by row in 32-bit lanes, and a third in 64-bit lanes. */
const EXPANSION_PAYS_ABOVE = 30;

/** A row's run is a count of marks. A filter runs over the runs' values, and its outcomes are then spread to the rows. */
export function runBitmap(part: FormatNode<'runs'>): Decoder {
  const { kernel, name, element, encoded } = part;
  const { code } = kernel;
  const values = part.part('values', element);
  const address = addressOf(part);
  const stored = kernel.input(`${name}.runs`, (run) => 8 * Math.ceil(encoded(run).runs / 8));
  const wordAt = (row: I32): I32 => code.let(`${name}.word`, row.shrU(6).mul(RUN_WORD_BYTES).add(address));

  function runOf(row: I32, word = wordAt(row)): I32 {
    const marks = memory.i64(word).value.shl(row.xor(63).to(64, true));
    return code.let(`${name}.run`, memory.u16(word, 8).value.add(marks.popcount().to(32)));
  }

  /** Runs are tested 64 at a time, and their outcomes stay for the next vector, so that none is tested twice. */
  function keepRuns(mask: RowMask, filter: (runMask: RowMask) => void): void {
    const tested = code.inPrologue(() => code.variable(`${name}.tested`, i32(0)));
    const run = code.let(`${name}.run`, memory.u16(wordAt(mask.first), 8).value);
    const first = code.let('runs.first', run.and(-64).max(tested));
    tested.set(runOf(mask.end.sub(1)).or(63).add(1));
    const runMask = RowMask.copyOf(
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

  const shape = SHAPES[element];
  const valueLanes = values.lanes;
  return {
    lanesPayAbove: EXPANSION_PAYS_ABOVE,
    lanes:
      shape &&
      valueLanes &&
      ((block, bits) => {
        const word = wordAt(block);
        const run = runOf(block, word);
        // A block's runs may reach into the next stride.
        const size = { rows: DECODED_RUNS, overrun: BLOCK_ROWS, element };
        const decoded = strideOf(part, stridesOfBlocks(part, valueLanes, size, stored))(run);
        const first = code.address(
          'values',
          run
            .and(DECODED_RUNS - 1)
            .mul(BYTES[element])
            .add(decoded),
        );
        const marks = code.let('marks', memory.u16(block.shrU(3).and(6).add(word)).value.shrU(1));
        return expandRuns(kernel, shape, first, marks).widened(code, bits);
      }),
    reader() {
      const read = values.reader();
      return (row) => read({ base: runOf(numberOf(row), wordAt(row.base)) });
    },
    keepRange: (bounds, mask) => keepRuns(mask, (runMask) => values.keepRange(bounds, runMask)),
    keepWhere(label, test, mask, inBlocks) {
      const passing = values.lanes && inBlocks?.(values.lanes);
      keepRuns(mask, (runMask) => {
        if (passing) return runMask.keepBlocks(label, passing);
        const read = values.reader();
        runMask.keepRows(label, (run) => test(read(run)));
      });
    },
  };
}
