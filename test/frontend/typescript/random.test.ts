import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Database } from '../../../runtime/index.ts';
import { MODES } from '../../support/modes.ts';
import { functionsOf } from './random-functions.ts';

const SEED = Number(process.env.SEED ?? 7);
const FUNCTIONS = Number(process.env.FUNCTIONS ?? 20);

const ARGS = ['INTEGER', 'INTEGER', 'DOUBLE', 'DOUBLE', 'VARCHAR', 'VARCHAR', 'BOOLEAN'] as const;
const RESULTS = { number: 'DOUBLE', string: 'VARCHAR', boolean: 'BOOLEAN' } as const;

const EDGES = [
  0,
  -0,
  0.5,
  -0.5,
  2.5,
  0.49999999999999994,
  2 ** 31,
  2 ** 53,
  -(2 ** 63),
  1e300,
  5e-324,
  Infinity,
  Number.NaN,
];
const double = fc.oneof(fc.constantFrom(...EDGES), fc.double(), fc.integer({ min: -9, max: 9 }));
const text = fc.constantFrom('', 'a', ' a%b ', '12', '-0', 'éß', '😀', 'a😀b', '\uffff', '$&');

/** What a table's integers range over decides which arithmetic is exact, and its NULLs which checks remain. */
const TABLES = {
  extreme: { integer: fc.oneof(fc.integer(), fc.integer({ min: -2, max: 2 })), hasNulls: true },
  small: { integer: fc.integer({ min: -4, max: 4 }), hasNulls: false },
  positive: { integer: fc.integer({ min: 1, max: 70_000 }), hasNulls: false },
};

async function fill(db: Database): Promise<unknown[][][]> {
  const contents = [];
  for (const [name, { integer, hasNulls }] of Object.entries(TABLES)) {
    const columns = [integer, integer, double, double, text, text, fc.boolean()];
    const row = fc.tuple(...columns.map((values) => (hasNulls ? fc.option<unknown>(values, { freq: 12 }) : values)));
    const rows = fc.sample<unknown[]>(row, { seed: SEED, numRuns: 40 });
    await db.exec(`CREATE TABLE ${name} (id INTEGER, ${ARGS.map((type, at) => `c${at} ${type}`)})`);
    const objects = rows.map((values, id) => ({
      id,
      ...Object.fromEntries(values.map((value, at) => [`c${at}`, value])),
    }));
    await db.insert(name, objects);
    contents.push(rows);
  }
  return contents;
}

/** Text is stored as UTF-8, which has no form for half of a surrogate pair. */
const storable = (value: unknown) => (typeof value === 'string' ? value.replace(/\p{Surrogate}/gu, '\ufffd') : value);

test.for(['number', 'string', 'boolean'] as const)(
  'random functions give the %s that JavaScript gives',
  async (type) => {
    const db = await Database.open();
    const contents = await fill(db);
    const sources = fc.sample(functionsOf(type), { seed: SEED, numRuns: FUNCTIONS });
    for (const [at, source] of sources.entries()) {
      const implementation = new Function(`return ${source}`)();
      const takesNulls = at % 4 === 0;
      await db.defineFunction(
        'f',
        { args: ARGS, returns: RESULTS[type], takesNulls, inline: 'require' },
        implementation,
      );
      const table = at % contents.length;
      const query = `SELECT f(c0, c1, c2, c3, c4, c5, c6) FROM ${Object.keys(TABLES)[table]}`;
      let expected: unknown[] | undefined;
      try {
        expected = contents[table].map((row) => (row.includes(null) && !takesNulls ? null : implementation(...row)));
      } catch {
        // A method of null.
      }
      // Adding to a string that is null gives a number, which SQL's type for the function cannot hold.
      const fails = !expected?.every((value) => value === null || typeof value === type);
      for (const mode of MODES) {
        const actual = db.query(query, [], { mode }).then((result) => result.rows().flat());
        if (fails) await expect(actual, source).rejects.toThrow(/threw TypeError|must return/);
        else await expect(actual, `${mode}: ${source}`).resolves.toEqual(expected?.map(storable));
      }
    }
    await db.close();
  },
);
