import { CAST, TEXT_WRITERS } from '../../../ir/types/forms/conversions.ts';
import { WRITING } from '../../../storage/kernels/writing-layout.ts';
import { writeDate, writeTime, writeTimestamp } from '../../kernels/writing/datetimes.ts';
import { writeBoolean, writeDecimal, writeInteger } from '../../kernels/writing/digits.ts';
import { DOUBLES, type FloatFormat, REALS, writePositive } from '../../kernels/writing/floats.ts';
import { Output, wordOf } from '../../kernels/writing/output.ts';
import { writeUuid } from '../../kernels/writing/wide.ts';
import type { Text } from '../../values/native.ts';
import type { F64 } from '../../wasm/float.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';

/** No number, date or UUID has a longer text. */
const MAX_BYTES = 48;

/** A text of at most so many bytes, from the code that also writes files. */
export function spelled(site: Site, write: (out: Output) => void, bytes: I32 | number = MAX_BYTES): Text {
  const output = site.output();
  output.reserve(bytes);
  const origins = { digits: site.scratch, powers: site.constants.add(CAST.powers - WRITING.powers) };
  const out = new Output(site.code, output.at, origins);
  write(out);
  output.at.set(out.at);
  return output.finish();
}

function writeFloat(out: Output, value: F64, format: FloatFormat): void {
  const { code } = out;
  const magnitude = code.let('magnitude', value.apply('abs'));
  out.byte('-', value.bitPattern().lt(0).and(value.isNaN().not()));
  code.when(
    magnitude.lt(Infinity),
    () =>
      code.when(
        magnitude.eq(0),
        () => out.byte('0'),
        () => writePositive(out, magnitude, format, i32(1)),
      ),
    () => out.word(select(value.isNaN(), wordOf('NaN'), wordOf('Infinity')), select(value.isNaN(), i32(3), i32(8))),
  );
}

const { boolean, integer, decimal, real, double, date, time, timestamp, timestamptz, uuid } = TEXT_WRITERS;

export const WRITING_FUNCTIONS = [
  implement(boolean, (site, [truth]) => spelled(site, (out) => writeBoolean(out, truth.not()))),
  implement(integer, (site, [value]) => spelled(site, (out) => writeInteger(out, value))),
  implement(decimal, (site, [{ low, high }]) =>
    spelled(site, (out) => writeDecimal(out, low, high, memory.i32(site.constants, CAST.scale).value)),
  ),
  implement(double, (site, [value]) => spelled(site, (out) => writeFloat(out, value, DOUBLES))),
  implement(real, (site, [value]) => spelled(site, (out) => writeFloat(out, value, REALS))),
  implement(date, (site, [days]) => spelled(site, (out) => writeDate(out, days))),
  implement(time, (site, [micros]) => spelled(site, (out) => writeTime(out, micros))),
  implement(timestamp, (site, [instant]) => spelled(site, (out) => writeTimestamp(out, instant, i32(0)))),
  implement(timestamptz, (site, [instant]) => spelled(site, (out) => writeTimestamp(out, instant, i32(1)))),
  implement(uuid, (site, [{ low, high }]) => {
    site.code.store(memory.i64(site.scratch), low);
    site.code.store(memory.i64(site.scratch, 8), high);
    return spelled(site, (out) => writeUuid(out, site.scratch));
  }),
];
