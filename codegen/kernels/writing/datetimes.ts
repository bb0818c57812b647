import { MICROS_PER_DAY } from '../../../ir/types.ts';
import { civilDate, EPOCH } from '../../values/calendar.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, type I64, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { eightDigits, ZEROS } from './digits.ts';
import { type Output, spelling } from './output.ts';

/** The last three pairs of a number's eight digits, with a character between them. */
function writePairs(out: Output, digits: I64, separator: string): void {
  for (const pair of [1, 2, 3]) {
    out.word(digits.or(ZEROS).shrU(16 * pair), 2);
    if (pair < 3) out.byte(separator);
  }
}

/** The day of an instant, and the microseconds since its midnight. */
export function splitInstant(code: Code, instant: I64): { days: I32; time: I64 } {
  const micros = code.let('micros', instant.add(BigInt(EPOCH) * MICROS_PER_DAY));
  const days = code.let('days', micros.divU(MICROS_PER_DAY));
  return { days: days.to(32).sub(EPOCH), time: code.let('time', micros.sub(days.mul(MICROS_PER_DAY))) };
}

export function writeDate(out: Output, days: I32): void {
  const { year, month, day } = civilDate(out.code, days);
  const digits = eightDigits(out.code, year.mul(100).add(month).mul(100).add(day).to(64, true));
  out.word(digits.or(ZEROS), 2);
  writePairs(out, digits, '-');
}

export function writeTime(out: Output, micros: I64): void {
  const { code } = out;
  const seconds = code.let('seconds', micros.divU(1_000_000).to(32));
  // A minute counts 100 here and not 60, and so does an hour in minutes.
  const number = seconds.add(seconds.divU(60).mul(40)).add(seconds.divU(3600).mul(4000));
  writePairs(out, eightDigits(code, number.to(64, true)), ':');
  const fraction = code.let('fraction', micros.sub(seconds.to(64).mul(1_000_000)));
  code.when(fraction.ne(0), () => {
    const digits = eightDigits(code, fraction);
    out.byte('.');
    out.word(digits.or(ZEROS).shrU(16), i32(6).sub(digits.leadingZeros().to(32).shrU(3)));
  });
}

export function writeTimestamp(out: Output, instant: I64, hasZone: I32): void {
  const { days, time } = splitInstant(out.code, instant);
  writeDate(out, days);
  out.byte(' ');
  writeTime(out, time);
  out.text('+00', hasZone.mul(3));
}

export const DATETIME_KERNELS = [
  spelling('spell_dates', 8, [], (out, address) => writeDate(out, memory.i32(address).value)),
  spelling('spell_times', 8, [], (out, address) => writeTime(out, out.code.let('micros', memory.i64(address).value))),
  spelling('spell_timestamps', 8, ['hasZone'], (out, address, [hasZone]) =>
    writeTimestamp(out, memory.i64(address).value, hasZone),
  ),
];
