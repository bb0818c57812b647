import { afterAll, beforeAll, expect, test } from 'vitest';
import { familyOf } from '../../../ir/types.ts';
import { Database } from '../../../runtime/index.ts';
import { seeds } from '../../property/settings.ts';
import { MODES } from '../../support/modes.ts';
import { withPattern } from './answers.ts';
import { formatsFor } from './cascades.ts';
import { PATTERNS } from './patterns.ts';

let db: Database;
beforeAll(async () => {
  db = await Database.open(undefined, { mode: 'interpreted', checked: true });
});
afterAll(() => db.close());

/** Compiling takes time, so in one round a format meets only this fraction of the patterns for integers. */
const TURNS = 4;

const CASES = seeds(1).flatMap((seed) => Object.keys(PATTERNS).map((name, i) => [name, seed + i] as const));

test.for(CASES)('the formats answer queries on %s, seed %i', async ([name, seed]) => {
  const family = familyOf(PATTERNS[name][0]);
  const { expected, answer, holds } = await withPattern(db, PATTERNS[name]);
  const turns = family === 'exact' ? TURNS : 1;
  for (const format of formatsFor(family, turns, seed).filter((_, i) => (i + seed) % turns === 0)) {
    for (const mode of (await holds(format)) ? MODES : [])
      expect(await answer(mode), `${format}, ${mode}`).toBe(expected);
  }
});
