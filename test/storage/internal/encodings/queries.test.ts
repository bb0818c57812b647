import { afterAll, beforeAll, expect, test } from 'vitest';
import { familyOf } from '../../../../ir/types.ts';
import { Database } from '../../../../runtime/index.ts';
import { seeds, turnOf } from '../../../property/settings.ts';
import { MODES } from '../../../support/modes.ts';
import { withPattern } from './answers.ts';
import { formatsFor } from './cascades.ts';
import { PATTERNS } from './patterns.ts';

let db: Database;
beforeAll(async () => {
  db = await Database.open(undefined, { mode: 'interpreted', checked: true });
});
afterAll(() => db.close());

/** Compiling takes time, so in one round a format meets only this fraction of the patterns of a family. */
const TURNS = { exact: 4, float: 2, text: 2 };

const CASES = seeds(1).flatMap((seed) =>
  Object.keys(PATTERNS).map((name, i) => [name, seed + i, turnOf(seed) + i] as const),
);

test.for(CASES)('the formats answer queries on %s, seed %i', async ([name, seed, turn]) => {
  const family = familyOf(PATTERNS[name][0]);
  const { expected, answer, holds } = await withPattern(db, PATTERNS[name]);
  const turns = TURNS[family];
  for (const format of formatsFor(family, turns, seed).filter((_, i) => (i + turn) % turns === 0)) {
    for (const mode of (await holds(format)) ? MODES : [])
      expect(await answer(mode), `${format}, ${mode}`).toBe(expected);
  }
});
