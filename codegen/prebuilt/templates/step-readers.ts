import { MISREADING } from '../../../ir/functions/templates/read-date.ts';
import { type READING, ZONE_SPELLING } from '../../../ir/functions/templates/reading-steps.ts';
import { tenTo } from '../../kernels/parsing/dates.ts';
import type { Text } from '../../values/native.ts';
import type { BranchLabel } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { isDigit, isLetter, widthOf } from '../characters.ts';
import type { Scanner } from '../conversions/scanner.ts';
import type { Site } from '../site.ts';
import { type CurrentStep, partOf } from './template-steps.ts';

type StepReader = (scanner: Scanner, step: CurrentStep, mismatch: BranchLabel, site: Site) => void;

/** Passes at most so many bytes of some kind, and returns their number. */
function take(scanner: Scanner, most: I32 | number, isOfKind: I32, visit?: () => void): I32 {
  const count = scanner.code.variable('count', i32(0));
  scanner.code.while('each_taken', isOfKind.and(count.ltU(most)), () => {
    visit?.();
    count.set(count.add(1));
    scanner.advance();
  });
  return count;
}

function takeNumber(scanner: Scanner, most: I32 | number, mismatch: BranchLabel): { number: I32; count: I32 } {
  const { code, byte } = scanner;
  const number = code.variable('number', i32(0));
  const count = take(scanner, most, isDigit(byte), () => number.set(number.mul(10).add(byte.and(15))));
  mismatch.jumpIf(count.not());
  return { number, count };
}

const readingNumber =
  (partFrom: (number: I32, count: I32, step: CurrentStep) => I32): StepReader =>
  (scanner, step, mismatch) => {
    scanner.skipSpaces();
    const { number, count } = takeNumber(scanner, step.field('digits'), mismatch);
    scanner.code.store(step.part, partFrom(number, count, step));
  };

/** The microseconds in up to nine decimals. Halves go to even. */
function microsOf(decimals: I32, count: I32): I32 {
  const dropped = tenTo(count.sub(6).max(0));
  const micros = decimals.divU(dropped).mul(tenTo(i32(6).sub(count).max(0)));
  return micros.add(decimals.remU(dropped).shl(1).add(micros.and(1)).gtU(dropped));
}

/** Jumps unless some text is a word. With `caseBit`, its letters may be capitals. */
function expectWord({ code }: Scanner, start: I32, word: Text, caseBit: number, otherwise: BranchLabel): void {
  code.for('letter', 0, word.length, 1, (at) => {
    const letter = memory.u8(start.add(at)).value.or(caseBit);
    otherwise.jumpIf(letter.ne(memory.u8(word.address.add(at)).value));
  });
}

const readOffset: StepReader = (scanner, step, mismatch, site) => {
  const { code } = scanner;
  code.store(partOf(site, 'zoneSign'), select(scanner.sign(), i32(-1), i32(1)));
  code.store(partOf(site, 'zoneHour'), takeNumber(scanner, 2, mismatch).number);
  code.block('offset', (done) => {
    done.jumpIf(step.field('base').eq(ZONE_SPELLING.TZH));
    for (const part of ['zoneMinute', 'zoneSecond'] as const) {
      const colon = code.let('colon', scanner.is(':'));
      if (part === 'zoneSecond') done.jumpIf(colon.not());
      done.jumpIf(
        isDigit(scanner.ahead(colon))
          .and(isDigit(scanner.ahead(colon.add(1))))
          .not(),
      );
      scanner.advance(colon);
      code.store(partOf(site, part), takeNumber(scanner, 2, mismatch).number);
    }
  });
};

/** Notes where a name such as `CET`, `UTC+3`, `EST5EDT` or `Europe/Paris` lies, unless it is `Z` or `UTC`. */
function readZoneName(scanner: Scanner, site: Site): void {
  const { code, byte } = scanner;
  const start = code.let('start', scanner.at);
  take(scanner, -1, isLetter(byte));
  const [isSign, isInWord] = [scanner.is('+').or(scanner.is('-')), isLetter(byte).or(isDigit(byte))];
  const takeOffset = () => {
    scanner.advance(isSign.and(isDigit(scanner.ahead(i32(1)))));
    take(scanner, -1, isInWord.or(scanner.is(':').and(isDigit(scanner.ahead(i32(1))))));
  };
  code.when(
    scanner.is('/'),
    () => take(scanner, -1, isInWord.or(isSign).or(scanner.is('/')).or(scanner.is('_'))),
    takeOffset,
  );
  const isUtc = ['z', 'utc'].map((word) => scanner.spells(start, scanner.at, word)).reduce((a, b) => a.or(b));
  code.store(partOf(site, 'zoneName'), start);
  code.store(partOf(site, 'zoneNameLength'), select(isUtc, i32(0), scanner.at.sub(start)));
}

export const STEP_READERS: Record<keyof typeof READING, StepReader> = {
  number: readingNumber((number) => number),
  fraction: readingNumber(microsOf),
  shortYear: readingNumber((number, count, { field }) => {
    const century = select(number.add(1900).ltU(field('base')), i32(2000), i32(1900));
    return number.add(select(count.gtU(2), i32(0), century));
  }),
  word(scanner, step, mismatch) {
    const { code } = scanner;
    scanner.skipSpaces();
    const start = code.let('start', scanner.at);
    const length = take(scanner, step.field('digits'), isLetter(scanner.byte));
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
      mismatch.jump();
    });
  },
  exact(scanner, step, mismatch) {
    const word = step.word(i32(0));
    mismatch.jumpIf(scanner.end.sub(scanner.at).ltU(word.length));
    expectWord(scanner, scanner.at, word, 0, mismatch);
    scanner.advance(word.length);
  },
  spaces: (scanner) => scanner.skipSpaces(),
  punctuation(scanner, { field }) {
    const { code, byte } = scanner;
    const isKeptSign = scanner.is('+').or(scanner.is('-')).and(field('base'));
    const ends = isLetter(byte).or(isDigit(byte)).or(isKeptSign);
    code.while('each_mark', byte.ltU(0x80).and(ends.not()), () => scanner.advance());
  },
  any(scanner, { field }) {
    const { code, byte } = scanner;
    code.for('character', 0, field('digits'), 1, () => scanner.advance(select(scanner.isAtEnd, i32(0), widthOf(byte))));
  },
  unsupported: (_scanner, _step, _mismatch, site) => site.decline(i32(1), MISREADING.unsupported),
  sign: (scanner) => scanner.sign(),
  suffix: (scanner, _, mismatch) => mismatch.jumpIf(take(scanner, 2, isLetter(scanner.byte)).ne(2)),
  zone(scanner, step, mismatch, site) {
    const { code } = scanner;
    const spelling = step.field('base');
    scanner.skipSpaces();
    code.block('zone', (done) => {
      code.when(spelling.eq(ZONE_SPELLING.TZ).and(isLetter(scanner.byte)), () => {
        readZoneName(scanner, site);
        done.jump();
      });
      const isZulu = spelling.eq(ZONE_SPELLING.OF).and(scanner.is('Z'));
      code.when(
        isZulu,
        () => scanner.advance(),
        () => readOffset(scanner, step, mismatch, site),
      );
    });
  },
};
