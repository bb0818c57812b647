import { TEXT_WRITERS } from '../../../ir/types/forms/conversions.ts';
import { HOUR } from '../../../ir/types/time/clock.ts';
import { writeTime } from '../../kernels/writing/datetimes.ts';
import { writeInteger, writeUnsigned } from '../../kernels/writing/digits.ts';
import type { Output } from '../../kernels/writing/output.ts';
import { fieldsOf } from '../../values/interval.ts';
import { divideUpperBits } from '../../values/long-division.ts';
import { Wide } from '../../values/wide.ts';
import { i32 } from '../../wasm/int.ts';
import { implement } from '../definition.ts';
import { calendarSpan } from '../times/parts.ts';
import { spelled } from './to-text.ts';

/** Writes an unsigned time whose hours may have more than two digits. */
export function writeHours(out: Output, micros: Wide): void {
  const { code } = out;
  const { carried, rest } = divideUpperBits(
    code,
    code.variable('high', micros.high),
    code.let('low', micros.low),
    HOUR,
  );
  const hours = code.let('hours', carried.or(rest.divU(HOUR)));
  code.when(hours.geU(100), () => writeUnsigned(out, code.let('hundreds', hours.divU(100)), 2));
  writeTime(out, code.let('rest', hours.remU(100).mul(HOUR).add(rest.remU(HOUR))));
}

const MAX_BYTES = 96;

/** Writes `1 year 2 mons -3 days +04:05:06`: a field after a negative one shows its sign. */
export const writeInterval = implement(TEXT_WRITERS.interval, (site, [interval]) => {
  const { code } = site;
  const fields = fieldsOf(interval);
  const [months, days] = [code.let('months', fields.months), code.let('days', fields.days)];
  const { low, high } = Wide.from(fields.span).sub(calendarSpan(site, months, days));
  const [micros, sign] = [code.let('micros', low), code.let('sign', high.shr(63))];
  const hasClock = micros.or(high).ne(0);
  const write = (out: Output) => {
    const wasNegative = code.variable('wasNegative', i32(0));
    for (const [unit, field] of Object.entries({ year: months.div(12), mon: months.rem(12), day: days })) {
      const count = code.let(unit, field);
      code.when(count.ne(0), () => {
        out.byte('+', wasNegative.and(count.gt(0)));
        writeInteger(out, count);
        out.text(` ${unit}s`, count.ne(1).add(unit.length + 1));
        out.byte(' ');
        wasNegative.set(count.lt(0));
      });
    }
    const writeClock = () => {
      out.byte('-', sign.ne(0));
      out.byte('+', wasNegative.and(sign.not()));
      writeHours(out, new Wide(micros.xor(sign), high.xor(sign)).sub(new Wide(sign, sign)));
    };
    code.when(hasClock.or(months.or(days).not()), writeClock, () => out.skip(-1));
  };
  return spelled(site, write, MAX_BYTES);
});
