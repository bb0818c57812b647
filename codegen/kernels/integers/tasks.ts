import { STRIDE_ROWS } from '../../../ir/formats/pieces.ts';
import { INTEGERS, type IntegerTask } from '../../../storage/kernels/integers.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import { F64 } from '../../wasm/float.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { type ModuleBuilder, routine, type WasmRoutine } from '../../wasm/module.ts';
import { HASH_FACTOR } from '../words.ts';
import { bitWriter } from './bit-writer.ts';
import { eachPackedRun, INPUTS, setting, wideSetting } from './inputs.ts';
import { writeStride } from './pieces.ts';

interface IntegerTaskContext {
  readonly code: Code;
  readonly module: ModuleBuilder;
  /** The input is codes of one width, end to end. */
  readonly isBitPacked: boolean;
  readonly first: I32;
  readonly count: I32;
  readonly tally: Variable<I32>;
  /** Emits the input's loop around what is done with each value. */
  each(consume: (value: I64) => void): void;
}

const giveUpBeyond = (code: Code, tally: I32, limit: I32) => code.when(tally.gt(limit), () => code.return(i32(-1)));

/** Visits the first row of each run, and then each row. */
function eachRun(
  { code, first, each }: IntegerTaskContext,
  atStart: (value: I64, row: I32) => void,
  atRow?: (row: I32) => void,
): void {
  const [row, previous] = [code.variable('row', first), code.variable('previous', i64(-(2n ** 63n)))];
  each((value) => {
    code.when(value.ne(previous), () => atStart(value, row));
    atRow?.(row);
    previous.set(value);
    row.set(row.add(1));
  });
}

const TASKS: Readonly<Record<IntegerTask, (site: IntegerTaskContext) => void>> = {
  pack({ code, first, each }) {
    const width = setting(code, 'width');
    const write = bitWriter(code, first.mul(width).shrU(3));
    each((value) => write(value, width));
  },
  /** Tallies bytes. A piece's descriptor depends on all its values, so those of a stride are collected first. */
  suppress({ code, module, first, tally, each }) {
    const row = code.variable('row', first);
    const isAmidStride = row.and(STRIDE_ROWS - 1);
    const put = (value: I64): void => {
      code.store(memory.i64(isAmidStride.shl(3), INTEGERS.stride), value);
      row.set(row.add(1));
      code.when(isAmidStride.not(), () =>
        tally.set(module.call(code, writeStride, row.divU(STRIDE_ROWS).sub(1), tally)),
      );
    };
    each(put);
    code.while('each_zero', isAmidStride, () => put(i64(0)));
  },
  /** Tallies runs, of a whole sequence. The row before each new run is the last of the previous one. */
  cut(site) {
    const { code, isBitPacked, count, tally } = site;
    const limit = setting(code, 'limit');
    const endRun = (row: I32) => code.store(memory.i32(tally.shl(2), INTEGERS.output - 4), row.sub(1));
    const startRun = (value: I64, row: I32): void => {
      endRun(row);
      tally.set(tally.add(1));
      giveUpBeyond(code, tally, limit);
      code.store(memory.f64(tally.shl(3), INTEGERS.values - 8), F64.from(value));
    };
    if (isBitPacked) eachPackedRun(code, count, startRun);
    else eachRun(site, startRun);
    endRun(count);
  },
  /** Tallies distinct values, in a table with a place for each. */
  mark({ code, tally, each }) {
    const [least, limit] = [wideSetting(code, 'least'), setting(code, 'limit')];
    each((value) => {
      const used = memory.u8(code.let('place', value.sub(least).to(32)), INTEGERS.output);
      tally.set(tally.add(used.value.xor(1)));
      code.store(used, i32(1));
      giveUpBeyond(code, tally, limit);
    });
  },
  /** Tallies distinct values, in a hash table that is asked once for a run. A slot holds one more than a number. */
  number(site) {
    const { code, tally } = site;
    const [slotMask, limit] = [setting(code, 'slotMask'), setting(code, 'limit')];
    const id = code.variable('id', i32(0));
    const known = memory.f64(id.shl(3), INTEGERS.values - 8);
    const lookUp = (value: I64): void => {
      const key = code.let('key', F64.from(value));
      const slot = code.variable('slot', value.xor(value.shrU(29)).mul(HASH_FACTOR).shrU(47).to(32));
      const held = memory.i32(slot.and(slotMask).shl(2), INTEGERS.slots);
      id.set(held.value);
      code.block('found', (found) => {
        code.while('each_slot', id, () => {
          found.jumpIf(known.value.eq(key));
          slot.set(slot.add(1));
          id.set(held.value);
        });
        tally.set(tally.add(1));
        giveUpBeyond(code, tally, limit);
        id.set(tally);
        code.store(held, id);
        code.store(known, key);
      });
    };
    eachRun(site, lookUp, (row) => code.store(memory.u16(row.shl(1), INTEGERS.output), id.sub(1)));
  },
};

/** Each task, fused with the loop over each input. */
export const INTEGER_KERNELS: readonly WasmRoutine[] = Object.entries(TASKS).flatMap(([task, consume]) =>
  Object.entries(INPUTS).map(([input, produce]) =>
    routine(`${task}_${input}`, ['first', 'count', 'tally'], (code, [first, count, before], module) => {
      const tally = code.variable('tally', before);
      const isBitPacked = produce === INPUTS.bits;
      consume({ code, module, isBitPacked, first, count, tally, each: (put) => produce(code, count, put) });
      return tally;
    }),
  ),
);
