import {
  MAX_ZONE_NAME,
  MISREADING,
  READ_TEMPLATE,
  READING_SETTINGS,
} from '../../../ir/functions/templates/read-date.ts';
import { READING } from '../../../ir/functions/templates/reading-steps.ts';
import type { Part } from '../../../ir/functions/templates/template-program.ts';
import { MAX_PARSED_LENGTH } from '../../../ir/long-text.ts';
import { DAY, SECOND } from '../../../ir/types/time/clock.ts';
import { boundsOf, TIMESTAMP } from '../../../ir/types.ts';
import { dayNumber } from '../../kernels/parsing/dates.ts';
import type { Text } from '../../values/native.ts';
import type { BranchLabel } from '../../wasm/code.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { Scanner } from '../conversions/scanner.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';
import { STEP_READERS } from './step-readers.ts';
import { eachStep, partOf, settingOf } from './template-steps.ts';

interface Exits {
  readonly mismatch: BranchLabel;
  readonly outOfRange: BranchLabel;
}

const setting = (site: Site, name: (typeof READING_SETTINGS)[number]): I32 =>
  settingOf(site, READING_SETTINGS.indexOf(name));

/** These parts are -1 unless the text gives them. */
const OPTIONAL: Part[] = ['month', 'day', 'dayOfYear', 'dayOfWeek', 'isoYear', 'isoWeek', 'sundayWeek', 'mondayWeek'];
const ZEROED: Part[] = ['hour', 'minute', 'second', 'micro', 'zoneHour', 'zoneMinute', 'zoneSecond', 'zoneNameLength'];

function clearParts(site: Site): void {
  const { code } = site;
  for (const part of OPTIONAL) code.store(partOf(site, part), i32(-1));
  for (const part of ZEROED) code.store(partOf(site, part), i32(0));
  code.store(partOf(site, 'zoneSign'), i32(1));
  code.store(partOf(site, 'year'), setting(site, 'defaultYear'));
  code.store(partOf(site, 'half'), setting(site, 'half'));
}

const orElse = (part: I32, absent: I32 | number): I32 => select(part.lt(0), part.of(absent), part);

/** A multiple of 7 that makes any day's number positive, plus the weekday of day 0. */
const WEEKDAY_SHIFT = 7 * 110_000 + 4;

/** The day that the text gives by its month, by its place in the year, or, if it has neither, by a week. */
function dayOf(site: Site, { mismatch, outOfRange }: Exits): I32 {
  const { code } = site;
  const [month, day, dayOfYear, weekday, isoYear, isoWeek, sundayWeek, mondayWeek] = OPTIONAL.map(
    (part) => partOf(site, part).value,
  );
  const isIso = isoYear.and(isoWeek).ge(0);
  const week = orElse(isoWeek, orElse(sundayWeek, orElse(mondayWeek, select(isIso, i32(1), i32(-1)))));
  const isByWeek = code.let('isByWeek', month.and(day).and(dayOfYear).lt(0).and(week.ge(0)));
  const year = code.let('year', select(isByWeek.and(isoYear.ge(0)), isoYear, partOf(site, 'year').value));
  outOfRange.jumpIf(year.sub(1).geU(9999));
  const days = code.variable('days', i32(0));
  const byMonth = () => {
    const [ofYear, ofMonth] = [code.let('month', orElse(month, 1)), code.let('day', orElse(day, 1))];
    outOfRange.jumpIf(ofYear.sub(1).geU(12).or(ofMonth.sub(1).geU(31)));
    days.set(dayNumber(code, year, ofYear, ofMonth, outOfRange));
  };
  const byWeek = () => {
    mismatch.jumpIf(week.gt(53).or(weekday.gt(7)));
    const startsOn = code.let('startsOn', sundayWeek.lt(0));
    const sinceStart = (ofWeek: I32) => ofWeek.add(7).sub(startsOn).remU(7);
    // An ISO year's first week holds 4 January. Any other's begins by 7 January.
    const inFirstWeek = code.let('inFirstWeek', days.add(select(isIso, i32(3), i32(6))));
    const first = inFirstWeek.sub(sinceStart(inFirstWeek.add(WEEKDAY_SHIFT)));
    days.set(first.add(week.sub(1).mul(7)).add(sinceStart(orElse(weekday, startsOn))));
  };
  const byDayOfYear = () => {
    days.set(days.add(dayOfYear).sub(1));
    mismatch.jumpIf(dayOfYear.not().or(days.gt(dayNumber(code, year, i32(12), i32(31), outOfRange))));
  };
  const fromNewYear = () => {
    days.set(dayNumber(code, year, i32(1), i32(1), outOfRange));
    code.when(isByWeek, byWeek, byDayOfYear);
  };
  code.when(isByWeek.or(dayOfYear.ge(0)), fromNewYear, byMonth);
  return days;
}

function instantOf(site: Site, exits: Exits): I64 {
  const { code } = site;
  const upTo = (part: Part, max: I32 | number, exit = exits.mismatch) => {
    const value = code.let(part, partOf(site, part).value);
    exit.jumpIf(value.gtU(max));
    return value;
  };
  const inSeconds = (...sixtieths: I32[]) => sixtieths.reduce((sum, each) => sum.mul(60).add(each));
  const days = dayOf(site, exits);
  const half = code.let('half', partOf(site, 'half').value);
  const shown = upTo('hour', select(half.lt(0), i32(23), i32(12)));
  const hour = select(half.lt(0), shown, shown.remU(12).add(half.mul(12)));
  const seconds = code.variable('seconds', inSeconds(hour, upTo('minute', 59, exits.outOfRange), upTo('second', 59)));
  code.when(setting(site, 'heedsZone'), () => {
    const offset = inSeconds(upTo('zoneHour', 15), upTo('zoneMinute', 59), upTo('zoneSecond', 59));
    seconds.set(seconds.sub(offset.mul(partOf(site, 'zoneSign').value)));
  });
  const micros = seconds.to(64).mul(SECOND).add(partOf(site, 'micro').value.to(64));
  const instant = code.let('instant', days.to(64).mul(DAY).add(micros));
  const { min, max } = boundsOf(TIMESTAMP);
  exits.outOfRange.jumpIf(instant.sub(min).gtU(max - min));
  return instant;
}

function readText(site: Site, text: Text, exits: Exits): void {
  const { code } = site;
  const isStrict = setting(site, 'isStrict');
  const scanner = new Scanner(code, text);
  code.when(isStrict.not(), () => scanner.advance(text.address.sub(scanner.at)));
  code.block('steps', (ended) =>
    eachStep(site, (step) => {
      ended.jumpIf(scanner.isAtEnd.and(isStrict.not()));
      const kind = code.let('kind', step.field('kind'));
      for (const [name, read] of Object.entries(STEP_READERS))
        code.when(kind.eq(READING[name as keyof typeof READING]), () => read(scanner, step, exits.mismatch, site));
    }),
  );
  exits.mismatch.jumpIf(scanner.isAtEnd.not().and(isStrict));
  const instant = instantOf(site, exits);
  const length = code.let('length', partOf(site, 'zoneNameLength').value);
  code.when(length.ne(0).and(setting(site, 'heedsZone')), () => {
    const offset = code.let('offset', partOf(site, 'zoneName').value.sub(text.address));
    exits.mismatch.jumpIf(length.geU(MAX_ZONE_NAME).or(offset.gtU(MAX_PARSED_LENGTH)));
    site.decline(i32(1), offset.mul(MAX_ZONE_NAME).add(length).add(MISREADING.namedZone));
  });
  site.return(instant);
}

export const readTemplate = implement({ prebuilt: READ_TEMPLATE }, (site, [text]) => {
  const { code } = site;
  clearParts(site);
  const reason = code.variable('reason', i32(MISREADING.outOfRange));
  code.block('out_of_range', (outOfRange) => {
    code.block('mismatch', (mismatch) => readText(site, text, { mismatch, outOfRange }));
    code.for('byte', text.address, text.end, 1, (at) =>
      site.decline(memory.u8(at).value.sub(0x20).geU(0x60), MISREADING.unusual),
    );
    reason.set(i32(MISREADING.mismatch));
  });
  site.returnNull(setting(site, 'givesNull'));
  site.decline(i32(1), reason);
  return i64(0);
});
