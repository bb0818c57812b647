import { afterAll, beforeAll, expect, test } from 'vitest';
import { FORMAT_NAMES } from '../../../../ir/formats/schemes.ts';
import { familyOf } from '../../../../ir/types.ts';
import { Database, type FormatDescription } from '../../../../runtime/index.ts';
import { seeds } from '../../../property/settings.ts';
import { MODES } from '../../../support/modes.ts';
import { randomInts } from '../file/session.ts';
import { withPattern } from './answers.ts';
import { PATTERNS } from './patterns.ts';

// Descriptions are drawn with no regard to the rules. Whichever passes must give the answers that `plain` does.

type Random = (bound: number) => number;

function describeAny(arrangement: string, random: Random): object {
  const pick = <T>(...choices: T[]): T => choices[random(choices.length)];
  const part = pick('codes', 'bases', 'values', 'ends');
  const recursion = pick(undefined, { [part]: [pick(...FORMAT_NAMES), pick(...FORMAT_NAMES)] });
  const split = pick(true, false);
  if (arrangement === 'runs') return { arrangement, combiner: pick('list', 'bitmap'), recursion };
  if (arrangement === 'framed') {
    const tokenizer = { values: 8 << random(9) };
    return { arrangement, tokenizer, parameters: pick('minimum', 'window', 'previous'), split, recursion };
  }
  if (arrangement === 'mapped') {
    const parameters = pick('first', 'commonest', 'minimum', 'window', 'exponent', 'none');
    return { arrangement, parameters, encoder: pick('omit', 'subtract', 'scale', 'narrow'), split, recursion };
  }
  const [count, unit, limit] = [pick(2, 2, 3, 4, 4, 8, 9, 16, 40), pick(1, 1, 1, 4, 8), pick(15, 31, 34, 54, 65)];
  const drawn = Array.from({ length: count }, () => unit * random(Math.ceil(limit / unit)));
  const widths = random(6) > 0 ? [...new Set(drawn)].sort((a, b) => a - b) : drawn.map((_, i) => 7 * (i + 1));
  return {
    arrangement: 'suppressed',
    tokenizer: arrangement === 'words' ? { word: 16 << random(3) } : { values: 1 + random(4) },
    parameters: { widths, per: pick('value', 'piece') },
    combiner: pick('number', 'unary', 'flags'),
  };
}

let db: Database;
beforeAll(async () => {
  db = await Database.open(undefined, { mode: 'interpreted', checked: true });
});
afterAll(() => db.close());

function refused(error: unknown): false {
  expect(error).toMatchObject({ code: 'INVALID_ARGUMENT' });
  return false;
}

const ARRANGEMENTS = ['mapped', 'framed', 'runs', 'words', 'counted', 'counted'];
const CASCADES = ['mine', 'mine', 'mine', 'dict(mine)', 'rle(mine)', 'delta(mine)', 'rle_bitmap(mine)', 'mine(mine)'];
const NUMBERS = Object.entries(PATTERNS).filter(([, [type]]) => familyOf(type) !== 'text');

test.for(seeds(2))('random descriptions answer queries, seed %i', async (seed) => {
  const random = randomInts(seed);
  const [name, pattern] = NUMBERS[random(NUMBERS.length)];
  const { expected, answer, holds } = await withPattern(db, pattern);
  let tried = 0;
  for (const arrangement of ARRANGEMENTS) {
    for (let attempts = 0; attempts < 40; attempts++) {
      const description = describeAny(arrangement, random);
      const format = CASCADES[random(CASCADES.length)];
      const defined = db.defineFormat('mine', description as FormatDescription);
      if (!(await defined.then(() => holds(format)).catch(refused))) continue;
      const label = `${name} in ${format}, where mine is ${JSON.stringify(description)}`;
      for (const mode of MODES) expect(await answer(mode), `${label}, ${mode}`).toBe(expected);
      await db.exec('ALTER TABLE t ALTER COLUMN x SET COMPRESSION "plain"');
      expect(await answer('interpreted'), `${label}, transformed`).toBe(expected);
      tried++;
      break;
    }
  }
  expect(tried).toBeGreaterThan(0);
});
