import { type I32, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { Vec } from '../../wasm/vec.ts';
import { singleBits } from './floats.ts';
import { eachValue, Output, spanAt } from './output.ts';

// Parquet's encodings. Each kernel returns the end of what it wrote, unless it says otherwise.

const narrowing = (name: string, read: (address: I32) => I32) =>
  routine(`narrow_${name}`, ['values', 'count', 'to'], (code, [values, count, to]) => {
    code.for('row', 0, count, 1, (row) => code.store(memory.i32(to.add(row.shl(2))), read(values.add(row.shl(3)))));
    return to.add(count.shl(2));
  });

const writePlain = routine('write_plain', ['spans', 'count', 'out', 'hasLengths'], (code, args) => {
  const [spans, count, start, hasLengths] = args;
  const out = new Output(code, start);
  eachValue(code, spans, count, 8, (address) => {
    const span = spanAt(code, address);
    out.word(span.length.to(64, true), hasLengths.shl(2));
    out.copy(span);
  });
  return out.at;
});

/** Gives each row its definition level, and returns how many are not NULL. */
const markPresent = routine('mark_present', ['nulls', 'rows', 'levels'], (code, [nulls, rows, levels]) => {
  const present = code.variable('present', i32(0));
  code.for('row', 0, rows, 1, (row) => {
    const level = code.let('level', memory.u8(nulls.add(row)).value.not());
    code.store(memory.i32(levels.add(row.shl(2))), level);
    present.set(present.add(level));
  });
  return present;
});

/** Packs eight codes into `width` bytes. Those from `end` on count as zeros. */
function packEight(out: Output, codes: I32, end: I32, width: I32): void {
  const { code } = out;
  const [word, bits] = [code.variable('word', i64(0)), code.variable('bits', i32(0))];
  for (let at = 0; at < 32; at += 4) {
    const value = memory.i32(codes, at).value.mul(codes.add(at).ltU(end));
    word.set(word.or(value.to(64, true).shl(bits.to(64))));
    bits.set(bits.add(width));
    // Two codes of up to 28 bits fit beside the 7 bits that may be left over.
    if (at % 8 === 0) continue;
    out.word(word, bits.shrU(3));
    word.set(word.shrU(bits.and(56).to(64)));
    bits.set(bits.and(7));
  }
}

const packBits = routine('pack_bits', ['codes', 'count', 'width', 'out'], (code, [codes, count, width, start]) => {
  const [out, end] = [new Output(code, start), code.let('end', codes.add(count.shl(2)))];
  code.for('eight', codes, end, 32, (at) => packEight(out, at, end, width));
  return out.at;
});

/** The most eights whose number fits a header of one byte. */
const MAX_EIGHTS = 63;

/** The hybrid of runs and bit-packing. A run is worth its header from 16 codes on. */
const writeHybrid = routine(
  'write_hybrid',
  ['codes', 'count', 'width', 'out'],
  (code, [codes, count, width, start]) => {
    const [out, end] = [new Output(code, start), code.let('end', codes.add(count.shl(2)))];
    const [at, header] = [code.variable('at', codes), code.variable('header', i32(0))];
    code.while('each_piece', at.ltU(end), () => {
      const value = code.let('value', memory.i32(at).value);
      const repeated = code.let('repeated', Vec.splat(32, value));
      const repeats = (offset: number) => memory.vec(32, at, offset).value.eq(repeated);
      const isRun = [0, 16, 32, 48].map(repeats).reduce((a, b) => a.and(b));
      const writeRun = () => {
        const first = code.let('first', at);
        code.loop('each_four', (again) => {
          const equal = code.let('equal', repeats(0).bitmask().xor(-1).trailingZeros());
          at.set(at.add(equal.shl(2)).min(end));
          again.jumpIf(equal.eq(4).and(at.ltU(end)));
        });
        const varint = code.variable('varint', at.sub(first).shrU(1));
        code.loop('each_seven', (again) => {
          out.byte(varint.and(0x7f).or(varint.gtU(0x7f).shl(7)));
          varint.set(varint.shrU(7));
          again.jumpIf(varint);
        });
        out.word(value.to(64, true), width.add(7).shrU(3));
        header.set(i32(0));
      };
      code.when(isRun.bitmask().eq(15), writeRun, () => {
        code.when(header.not().or(memory.u8(header).value.eq(2 * MAX_EIGHTS + 1)), () => {
          header.set(out.at);
          out.byte(i32(1));
        });
        code.store(memory.u8(header), memory.u8(header).value.add(2));
        packEight(out, at, end, width);
        at.set(at.add(32));
      });
    });
    return out.at;
  },
);

export const PAGE_KERNELS = [
  narrowing('integers', (address) => memory.i32(address).value),
  narrowing('doubles', (address) => singleBits(memory.f64(address).value)),
  writePlain,
  markPresent,
  packBits,
  writeHybrid,
];
