import type { Part } from '../../../ir/functions/templates/template-program.ts';
import { STRFTIME, TO_CHAR, WRITE_DURATION } from '../../../ir/functions/templates/write-date.ts';
import { JULIAN_EPOCH } from '../../../ir/functions/times/parts.ts';
import { SECOND } from '../../../ir/types/time/clock.ts';
import { splitInstant } from '../../kernels/writing/datetimes.ts';
import { eightDigits, writeUnsigned, ZEROS } from '../../kernels/writing/digits.ts';
import { Output } from '../../kernels/writing/output.ts';
import { civilDate, dayOfYear, sinceMonday, thursdayOf } from '../../values/calendar.ts';
import type { Text } from '../../values/native.ts';
import { type I32, type I64, i32 } from '../../wasm/int.ts';
import { routine } from '../../wasm/module.ts';
import { implement } from '../definition.ts';
import { Site } from '../site.ts';
import { eachStep, partOf, settingOf } from './template-steps.ts';

function storeParts(site: Site, parts: Partial<Record<Part, I32>>): void {
  for (const [part, value] of Object.entries(parts)) site.code.store(partOf(site, part as Part), value);
}

function writePadded(out: Output, value: I32, least: I32): void {
  const { code } = out;
  const few = () => {
    const digits = eightDigits(code, value.to(64, true));
    const zeros = code.let('zeros', digits.trailingZeros().to(32).shrU(3).min(i32(8).sub(least)));
    out.word(digits.or(ZEROS).shrU(zeros.shl(3).to(64)), i32(8).sub(zeros));
  };
  code.when(value.ltU(1e8), few, () => writeUnsigned(out, code.let('value', value.to(64, true)), 2));
}

/** Writes a day, whose clock is among the site's parts already, and returns the end of the output. */
const writeTemplate = routine('write_template', ['site', 'days'], (code, [address, days], module) => {
  const site = new Site(code, module, address);
  const { year, month, day } = civilDate(code, days);
  const thursday = thursdayOf(code, days);
  storeParts(site, { year, month, day, isoYear: thursday.year, isoDayOfYear: thursday.dayOfYear });
  storeParts(site, {
    dayOfYear: dayOfYear(code, days, partOf(site, 'year').value),
    dayOfWeek: sinceMonday(days.add(1)),
    julianDay: days.add(JULIAN_EPOCH),
  });
  const today = partOf(site, 'dayOfYear').value;
  storeParts(site, { latestSunday: today.sub(sinceMonday(days.add(1))), latestMonday: today.sub(sinceMonday(days)) });
  const output = site.output();
  output.reserve(code.let('most', settingOf(site, 0)));
  const out = new Output(code, output.at);
  eachStep(site, ({ field, part, word }) => {
    const value = code.variable('value', part.value.add(field('add')));
    code.when(field('divide').gtU(1), () => value.set(value.divU(field('divide'))));
    code.when(field('modulo'), () => value.set(value.remU(field('modulo')).add(field('base'))));
    const writeWord = () => {
      code.when(value.geU(field('wordCount')), () => value.set(value.remU(field('wordCount'))));
      const { address: start, length } = word(value);
      out.copy({ start, length });
    };
    code.when(field('wordCount'), writeWord, () => writePadded(out, value, field('digits')));
  });
  return out.at;
});

function written(site: Site, days: I32, time: I64): Text {
  const seconds = site.code.let('seconds', time.divU(SECOND));
  storeParts(site, {
    hour: seconds.divU(3600).to(32),
    minute: seconds.divU(60).remU(60).to(32),
    second: seconds.remU(60).to(32),
    secondOfDay: seconds.to(32),
    micro: time.remU(SECOND).to(32),
  });
  return site.output(site.call(writeTemplate, site.address, days)).finish();
}

export const TEMPLATE_WRITERS = [
  ...[...TO_CHAR, ...STRFTIME].map((operation) =>
    implement(operation, (site, [count, , step]) => {
      const { days, time } = splitInstant(site.code, count.mul(step));
      return written(site, days, time);
    }),
  ),
  implement(WRITE_DURATION, (site, [{ low, high }]) => {
    site.decline(high.ne(0).or(low.lt(0)));
    return written(site, i32(0), low);
  }),
];
