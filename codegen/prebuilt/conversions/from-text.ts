import { READ_INSTANT, READ_LOCAL } from '../../../ir/functions/times/session-zones.ts';
import { TEXT_READERS } from '../../../ir/types/forms/conversions.ts';
import { HOUR } from '../../../ir/types/time/clock.ts';
import { MAX_OFFSET_HOURS } from '../../../ir/types/time/zones.ts';
import { boundsOf, TIMESTAMP } from '../../../ir/types.ts';
import { readMoment, readTime, type Spelling } from '../../kernels/parsing/dates.ts';
import { splitInstant } from '../../kernels/writing/datetimes.ts';
import type { Text } from '../../values/native.ts';
import { Wide } from '../../values/wide.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { byteOf, hexValueOf, isDigit, isLetter } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';
import { type Exits, reading, scanValue } from './scanner.ts';

const FALSE_AND_TRUE = ['false f 0 no n off of fa fal fals', 'true t 1 yes y on ye tr tru'];

const readBoolean = implement(TEXT_READERS.boolean, (site, [text]) =>
  reading(site, i32(0), (exits) => {
    const scanner = scanValue(site.code, text, exits);
    for (const [truth, words] of FALSE_AND_TRUE.entries())
      for (const word of words.split(' ')) site.code.when(scanner.restIs(word), () => site.return(i32(truth)));
  }),
);

/** Reads 32 digits, of which any four but the last may have a hyphen after them. They may stand in braces. */
const readUuid = implement(TEXT_READERS.uuid, (site, [text]) =>
  reading(site, new Wide(i64(0), i64(0)), ({ invalid }) => {
    const { code } = site;
    invalid.jumpIf(text.length.ltU(32));
    const isAt = (address: I32, character: string) => memory.u8(address).value.eq(byteOf(character));
    const hasBraces = code.let('hasBraces', isAt(text.address, '{').and(isAt(text.end.sub(1), '}')));
    const [at, end] = [code.variable('at', text.address.add(hasBraces)), code.let('end', text.end.sub(hasBraces))];
    const [low, high] = [code.variable('low', i64(0)), code.variable('high', i64(0))];
    code.for('digit', 0, 32, 1, (nth) => {
      invalid.jumpIf(end.sub(at).lt(i32(32).sub(nth)));
      at.set(at.add(isAt(at, '-').and(nth.ne(0)).and(nth.and(3).not())));
      const nibble = hexValueOf(code, memory.u8(at).value);
      invalid.jumpIf(nibble.lt(0));
      high.set(high.shl(4).or(low.shrU(60)));
      low.set(low.shl(4).or(nibble.to(64)));
      at.set(at.add(1));
    });
    invalid.jumpIf(at.ne(end));
    site.return(new Wide(low, high.xor(1n << 63n)));
  }),
);

/** A text for the code that reads the dates and times of files. Only `epoch` spells one without a digit. */
function spellingOf({ code }: Site, text: Text, exits: Exits): Spelling {
  const { unusual, invalid } = exits;
  const scanner = scanValue(code, text, exits);
  const { at, end, byte } = scanner;
  code.when(isDigit(byte).not(), () => {
    unusual.jumpIf(scanner.is('e').or(scanner.is('E')));
    code.while('each_other', isLetter(byte).or(byte.sub(0x20).ltU(0x10)), () => scanner.advance());
    invalid.jumpIf(scanner.isAtEnd);
    unusual.jump();
  });
  return { start: at, end, origin: 0, decline: unusual };
}

/** An offset from UTC is applied, passed over, or makes the text unusual. */
type ZoneUse = 'applied' | 'ignored' | 'unusual';

const momentOf = (site: Site, text: Text, exits: Exits, zone: ZoneUse): I64 =>
  readMoment(site.code, spellingOf(site, text, exits), i32(1), i32(Number(zone !== 'unusual')), zone === 'ignored');

const readingInstants = (reader: typeof TEXT_READERS.timestamp, zone: ZoneUse) =>
  implement(reader, (site, [text]) => reading(site, i64(0), (exits) => site.return(momentOf(site, text, exits, zone))));

/** Has `finish` deal with a timestamp in the usual spelling. Any other text goes on. */
function onMoment(site: Site, text: Text, zone: ZoneUse, finish: (moment: I64) => void): void {
  site.code.block('moment', (other) =>
    finish(momentOf(site, text, { unusual: other, invalid: other, outOfRange: other }, zone)),
  );
}

const readLocal = implement(READ_LOCAL, (site, [text]) => {
  // An offset could take a time at either end of the calendar out of range.
  const { min, max } = boundsOf(TIMESTAMP);
  const margin = BigInt(MAX_OFFSET_HOURS * HOUR);
  onMoment(site, text, 'unusual', (local) =>
    site.code.when(local.gt(min + margin).and(local.lt(max - margin)), () => site.return(local)),
  );
  site.returnNull();
  return i64(0);
});

const readInstant = implement(READ_INSTANT, (site, [text]) => {
  onMoment(site, text, 'unusual', () => site.decline());
  onMoment(site, text, 'applied', (instant) => site.return(instant));
  site.decline();
  return i64(0);
});

export const READING_FUNCTIONS = [
  readLocal,
  readInstant,
  readBoolean,
  readUuid,
  implement(TEXT_READERS.date, (site, [text]) =>
    reading(site, i32(0), (exits) => site.return(splitInstant(site.code, momentOf(site, text, exits, 'ignored')).days)),
  ),
  implement(TEXT_READERS.time, (site, [text]) =>
    reading(site, i64(0), (exits) => site.return(readTime(site.code, spellingOf(site, text, exits)))),
  ),
  readingInstants(TEXT_READERS.timestamp, 'ignored'),
  readingInstants(TEXT_READERS.timestamptz, 'applied'),
];
