import { READ_INSTANT, READ_LOCAL } from '../../../ir/functions/scalar/session-zones.ts';
import { TEXT_READERS } from '../../../ir/functions/typing/text-casts.ts';
import { HOUR } from '../../../ir/types/time/clock.ts';
import { MAX_OFFSET_HOURS } from '../../../ir/types/time/zones.ts';
import { boundsOf, TIMESTAMP } from '../../../ir/types.ts';
import { readMoment, readTime, type Spelling } from '../../kernels/dates.ts';
import { splitInstant } from '../../kernels/writing/datetimes.ts';
import { wordOf } from '../../kernels/writing/output.ts';
import type { Text } from '../../values/native.ts';
import { Wide } from '../../values/wide.ts';
import { type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { byteOf, hexValueOf, isDigit, isLetter } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';
import { type Exits, reading, Scanner } from './scanner.ts';

const TRUTHS = { true: 1, false: 0, t: 1, f: 0, yes: 1, no: 0, y: 1, n: 0, on: 1, off: 0, 1: 1, 0: 0 };

const readBoolean = implement(TEXT_READERS.boolean, (site, [{ address, length }]) =>
  reading(site, i32(0), ({ invalid, unusual }) => {
    invalid.jumpIf(length.not());
    const word = site.code.let('word', memory.i64(address).value);
    for (const [spelling, truth] of Object.entries(TRUTHS)) {
      const inAnyCase = /\d/.test(spelling) ? word : word.or(wordOf('     '));
      const matches = inAnyCase.and(2n ** BigInt(8 * spelling.length) - 1n).eq(wordOf(spelling));
      site.code.when(length.eq(spelling.length).and(matches), () => site.return(i32(truth)));
    }
    unusual.jump();
  }),
);

/** Reads 32 digits, of which any four but the last may have a hyphen after them. */
const readUuid = implement(TEXT_READERS.uuid, (site, [text]) =>
  reading(site, new Wide(i64(0), i64(0)), ({ invalid, unusual }) => {
    const { code } = site;
    invalid.jumpIf(text.length.ltU(32));
    const [at, low, high] = [
      code.variable('at', text.address),
      code.variable('low', i64(0)),
      code.variable('high', i64(0)),
    ];
    code.for('digit', 0, 32, 1, (nth) => {
      unusual.jumpIf(text.end.sub(at).lt(i32(32).sub(nth)));
      at.set(at.add(memory.u8(at).value.eq(byteOf('-')).and(nth.ne(0)).and(nth.and(3).not())));
      const nibble = hexValueOf(code, memory.u8(at).value);
      unusual.jumpIf(nibble.lt(0));
      high.set(high.shl(4).or(low.shrU(60)));
      low.set(low.shl(4).or(nibble.to(64)));
      at.set(at.add(1));
    });
    unusual.jumpIf(at.ne(text.end));
    site.return(new Wide(low, high.xor(1n << 63n)));
  }),
);

/** A text for the code that reads the dates and times of files. Only `epoch` spells one without a digit. */
function spellingOf({ code }: Site, text: Text, { unusual, invalid }: Exits): Spelling {
  const scanner = new Scanner(code, text);
  const { at, end, byte } = scanner;
  code.when(isDigit(byte).not(), () => {
    unusual.jumpIf(scanner.is('e').or(scanner.is('E')));
    code.while('each_other', isLetter(byte).or(byte.sub(0x20).ltU(0x10)), () => scanner.advance());
    invalid.jumpIf(scanner.isAtEnd);
    unusual.jump();
  });
  return { start: at, end, origin: 0, decline: unusual };
}

const momentOf = (site: Site, text: Text, exits: Exits, hasZone: boolean): I64 =>
  readMoment(site.code, spellingOf(site, text, exits), i32(1), i32(Number(hasZone)));

const readingInstants = (reader: typeof TEXT_READERS.timestamp, hasZone: boolean) =>
  implement(reader, (site, [text]) =>
    reading(site, i64(0), (exits) => site.return(momentOf(site, text, exits, hasZone))),
  );

/** Has `finish` deal with a time that has no zone. Any other text goes on. */
function onLocalTime(site: Site, text: Text, finish: (local: I64) => void): void {
  site.code.block('local', (other) => finish(momentOf(site, text, { unusual: other, invalid: other }, false)));
}

const readLocal = implement(READ_LOCAL, (site, [text]) => {
  // An offset could take a time at either end of the calendar out of range.
  const { min, max } = boundsOf(TIMESTAMP);
  const margin = BigInt(MAX_OFFSET_HOURS * HOUR);
  onLocalTime(site, text, (local) =>
    site.code.when(local.gt(min + margin).and(local.lt(max - margin)), () => site.return(local)),
  );
  site.returnNull();
  return i64(0);
});

const readInstant = implement(READ_INSTANT, (site, [text]) => {
  onLocalTime(site, text, () => site.decline());
  site.code.block('instant', (other) => site.return(momentOf(site, text, { unusual: other, invalid: other }, true)));
  site.decline();
  return i64(0);
});

export const READING_FUNCTIONS = [
  readLocal,
  readInstant,
  readBoolean,
  readUuid,
  implement(TEXT_READERS.date, (site, [text]) =>
    reading(site, i32(0), (exits) => site.return(splitInstant(site.code, momentOf(site, text, exits, false)).days)),
  ),
  implement(TEXT_READERS.time, (site, [text]) =>
    reading(site, i64(0), (exits) => site.return(readTime(site.code, spellingOf(site, text, exits)))),
  ),
  readingInstants(TEXT_READERS.timestamp, false),
  readingInstants(TEXT_READERS.timestamptz, true),
];
