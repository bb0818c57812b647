import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { bitsAt, lesserU, lowBits, visitRuns } from './hybrid.ts';

// Where few rows survive, these kernels decode those alone. They take a list of ascending rows in 16 bits each, and the
// row `first` that the page's part starts with. Each value goes to its own row of `out`, and the others stay as they are.

/** Like `copy_within`. */
const pickWithin = (from: 32 | 64, to: 32 | 64) =>
  routine(`pick_within${from}_${to}`, ['values', 'first', 'list', 'listEnd', 'bounds', 'out'], (code, args) => {
    const [values, first, list, listEnd, bounds, out] = args;
    const [load, store] = [from, to].map((bits) => (bits === 32 ? memory.i32 : memory.i64) as typeof memory.i32);
    const [min, max] = [0, 8].map((offset) => code.let('bound', load(bounds, offset).value));
    const hasStrays = code.variable('hasStrays', i32(0));
    code.for('listed', list, listEnd, 2, (entry) => {
      const row = code.let('row', memory.u16(entry).value);
      const value = code.let('value', load(values.add(row.sub(first).mul(from / 8))).value);
      hasStrays.set(hasStrays.or(value.lt(min)).or(value.gt(max)));
      code.store(store(out.add(row.mul(to / 8))), value.to(to) as I32);
    });
    return hasStrays;
  });

/** Like `read_codes16`. A run that holds no listed row costs only its header. */
const pickCodes = routine(
  'pick_codes',
  ['from', 'end', 'width', 'skip', 'count', 'first', 'list', 'listEnd', 'out'],
  (code, args) => {
    const [, , width, , , first, list, listEnd, out] = args;
    const [start, entry, largest] = [
      code.variable('start', first),
      code.variable('entry', list),
      code.variable('largest', i32(0)),
    ];
    const pick = (count: I32, codeAt: (nth: I32) => I32) => {
      const listed = memory.u16(entry).value;
      code.while('each_listed', entry.ltU(listEnd).and(listed.sub(start).ltU(count)), () => {
        const row = code.let('row', listed);
        const value = code.let('value', lesserU(code.let('code', codeAt(row.sub(start))), i32(0xffff)));
        code.store(memory.u16(out.add(row.shl(1))), value);
        largest.set(largest.max(value));
        entry.set(entry.add(2));
      });
      start.set(start.add(count));
    };
    visitRuns(code, args, {
      repeated: (value, count) => pick(count, () => value),
      packed: (address, skipped, count) =>
        pick(count, (nth) =>
          bitsAt(address, code.let('bit', skipped.add(nth).mul(width)))
            .and(lowBits(width))
            .to(32),
        ),
    });
    return largest;
  },
);

export const PICK_KERNELS = [pickWithin(32, 32), pickWithin(64, 32), pickWithin(64, 64), pickCodes];
