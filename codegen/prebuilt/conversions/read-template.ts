import { READ_DATE, READ_LOCAL_DATE, STRPTIME } from '../../../ir/functions/templates/read-date.ts';
import { READING } from '../../../ir/functions/templates/reading-steps.ts';
import { DAY, SECOND } from '../../../ir/types/time/clock.ts';
import { dayNumber, tenTo } from '../../kernels/dates.ts';
import { Text } from '../../values/native.ts';
import type { BranchLabel } from '../../wasm/code.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import type { WasmRoutine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { byteOf, isDigit, isLetter } from '../characters.ts';
import { implement } from '../definition.ts';
import { Site } from '../site.ts';
import { Scanner } from './scanner.ts';
import { type CurrentStep, eachStep, partOf, settingOf } from './template-steps.ts';

type StepReader = (scanner: Scanner, step: CurrentStep, decline: BranchLabel, site: Site) => void;

/** Passes as many bytes of some kind as the step allows, and returns their number. */
function take(scanner: Scanner, { field }: CurrentStep, isOfKind: I32, visit?: () => void): I32 {
  const count = scanner.code.variable('count', i32(0));
  scanner.code.while('each_taken', isOfKind.and(count.ltU(field('digits'))), () => {
    visit?.();
    count.set(count.add(1));
    scanner.advance();
  });
  return count;
}

const readingNumber =
  (most: number, partFrom: (number: I32, count: I32, step: CurrentStep) => I32): StepReader =>
  (scanner, step, decline) => {
    const { code, byte } = scanner;
    scanner.skipSpaces();
    const number = code.variable('number', i32(0));
    const count = take(scanner, step, isDigit(byte), () => number.set(number.mul(10).add(byte.sub(byteOf('0')))));
    decline.jumpIf(count.sub(1).geU(most));
    code.store(step.part, partFrom(number, count, step));
  };

/** Jumps unless some text is a word. With `caseBit`, its letters may be capitals. */
function expectWord({ code }: Scanner, start: I32, word: Text, caseBit: number, otherwise: BranchLabel): void {
  code.for('letter', 0, word.length, 1, (at) =>
    otherwise.jumpIf(
      memory
        .u8(start.add(at))
        .value.or(caseBit)
        .ne(memory.u8(word.address.add(at)).value),
    ),
  );
}

const readOffset: StepReader = (scanner, step, decline, site) => {
  const { code, byte } = scanner;
  const readPair = (part: 'zoneHour' | 'zoneMinute') => {
    const number = code.variable('number', i32(0));
    code.for('digit', 0, 2, 1, () => {
      decline.jumpIf(isDigit(byte).not());
      number.set(number.mul(10).add(byte.sub(byteOf('0'))));
      scanner.advance();
    });
    code.store(partOf(site, part), number);
  };
  const [isWhole, goesOn] = [step.field('digits').eq(4), isDigit(byte).or(scanner.is(':'))];
  const readSigned = () => {
    decline.jumpIf(scanner.is('+').or(scanner.is('-')).not());
    code.store(partOf(site, 'zoneSign'), select(scanner.sign(), i32(-1), i32(1)));
    readPair('zoneHour');
    code.when(isWhole.and(goesOn), () => {
      scanner.advance(scanner.is(':'));
      readPair('zoneMinute');
      decline.jumpIf(goesOn);
    });
  };
  scanner.skipSpaces();
  code.when(isWhole.and(scanner.is('Z')), () => scanner.advance(), readSigned);
};

const READERS: Record<keyof typeof READING, StepReader> = {
  number: readingNumber(9, (number) => number),
  fraction: readingNumber(6, (number, count) => number.mul(tenTo(i32(6).sub(count)))),
  shortYear: readingNumber(2, (number, _, { field }) =>
    number.add(select(number.add(1900).ltU(field('base')), i32(2000), i32(1900))),
  ),
  word(scanner, step, decline) {
    const { code } = scanner;
    scanner.skipSpaces();
    const start = code.let('start', scanner.at);
    const length = take(scanner, step, isLetter(scanner.byte));
    code.block('found', (found) => {
      code.for('word', 0, step.field('wordCount'), 1, (position) =>
        code.block('word', (differs) => {
          const word = step.word(position);
          differs.jumpIf(word.length.ne(length));
          expectWord(scanner, start, word, 0x20, differs);
          code.store(step.part, position.remU(step.field('modulo')).add(step.field('base')));
          found.jump();
        }),
      );
      decline.jump();
    });
  },
  exact(scanner, step, decline) {
    const word = step.word(i32(0));
    decline.jumpIf(scanner.end.sub(scanner.at).ltU(word.length));
    expectWord(scanner, scanner.at, word, 0, decline);
    scanner.advance(word.length);
  },
  spaces: (scanner) => scanner.skipSpaces(),
  punctuation(scanner, { field }, decline) {
    const { code, byte } = scanner;
    const isSign = scanner.is('+').or(scanner.is('-'));
    const ends = isLetter(byte)
      .or(isDigit(byte))
      .or(isSign.and(field('base')));
    code.while('each_mark', byte.ltU(0x80).and(ends.not()), () => scanner.advance());
    decline.jumpIf(byte.ge(0x80));
  },
  any(scanner, step, decline) {
    take(scanner, step, scanner.isAtEnd.not(), () => decline.jumpIf(scanner.byte.ge(0x80)));
  },
  offset: readOffset,
};

function instantOf(site: Site, decline: BranchLabel): I64 {
  const { code } = site;
  const within = (part: Parameters<typeof partOf>[1], min: number, max: I32 | number) => {
    const value = code.let(part, partOf(site, part).value);
    decline.jumpIf(value.lt(min).or(value.gt(max)));
    return value;
  };
  const days = dayNumber(code, within('year', 1, 9999), within('month', 1, 12), within('day', 1, 31), decline);
  const half = code.let('half', partOf(site, 'half').value);
  const shown = within('hour', 0, select(half.lt(0), i32(23), i32(12)));
  const hour = select(half.lt(0), shown, shown.remU(12).add(half.mul(12)));
  const minutes = within('zoneHour', 0, 15)
    .mul(60)
    .add(within('zoneMinute', 0, 59));
  const offset = code.let('offset', minutes.mul(partOf(site, 'zoneSign').value).mul(settingOf(site, 3)));
  // An offset could take a time at either end of the calendar out of range.
  decline.jumpIf(offset.ne(0).and(partOf(site, 'year').value.sub(2).geU(9997)));
  const seconds = hour
    .mul(60)
    .add(within('minute', 0, 59))
    .mul(60)
    .add(within('second', 0, 59))
    .sub(offset.mul(60));
  return days.to(64).mul(DAY).add(seconds.to(64).mul(SECOND)).add(partOf(site, 'micro').value.to(64));
}

/**
 * The settings are whether it is strict, the year if none is read, the half of the day (0, or -1 for a whole one), and
 * whether an offset counts.
 */
const readTemplate: WasmRoutine<I64> = {
  name: 'read_template',
  parameters: ['site', 'text', 'length'],
  returns: i64(0),
  body(code, [address, text, length], module) {
    const site = new Site(code, module, address, i64(0));
    const [isStrict, year, half] = [0, 1, 2].map((nth) => settingOf(site, nth));
    const initial = {
      year,
      month: 1,
      day: 1,
      hour: 0,
      minute: 0,
      second: 0,
      micro: 0,
      half,
      zoneSign: 1,
      zoneHour: 0,
      zoneMinute: 0,
    };
    for (const [part, value] of Object.entries(initial))
      code.store(partOf(site, part as keyof typeof initial), i32(0).of(value));
    code.block('decline', (decline) => {
      const scanner = new Scanner(code, new Text(text, length));
      decline.jumpIf(scanner.at.ne(text).and(isStrict.not()));
      code.block('steps', (ended) =>
        eachStep(site, (step) => {
          ended.jumpIf(scanner.isAtEnd.and(isStrict.not()));
          const kind = code.let('kind', step.field('kind'));
          for (const [name, read] of Object.entries(READERS))
            code.when(kind.eq(READING[name as keyof typeof READING]), () => read(scanner, step, decline, site));
        }),
      );
      decline.jumpIf(scanner.isAtEnd.not().and(isStrict));
      code.return(instantOf(site, decline));
    });
    site.decline();
    return i64(0);
  },
};

export const TEMPLATE_READERS = [READ_DATE, READ_LOCAL_DATE, STRPTIME].map((operation) =>
  implement(operation, (site, [text]) => site.call(readTemplate, site.address, text.address, text.length)),
);
