import { expect, test } from 'vitest';
import { FUNCTIONS, REGISTRY } from '../../../ir/functions/registry.ts';
import { rowsOf, testInBothModes } from '../../support/modes.ts';
import { functionReference, withAliases } from './reference.ts';

const ENTRIES = Object.values(REGISTRY).flat();

test('no entry hides another of the same name', () => {
  for (const { names, overloads } of ENTRIES)
    for (const name of withAliases(names)) expect(FUNCTIONS.get(name)?.overloads, name).toContain(overloads[0]);
});

test('no more names are reserved than in the first release: a later entry must be replaceable', () => {
  expect(ENTRIES.flatMap(({ names, replaceable }) => (replaceable ? [] : names)).length).toBe(220);
});

testInBothModes("a user's function takes the place of a replaceable aggregate", async (db) => {
  await db.defineFunction('skewness', { args: ['DOUBLE'], returns: 'DOUBLE' }, (x) => x + 1);
  const sql = 'SELECT skewness(x), count(*) FROM (VALUES (1), (1), (5)) v(x) GROUP BY ALL ORDER BY 1';
  expect(await rowsOf(db, sql)).toEqual([
    [2, 2],
    [6, 1],
  ]);
});

test('the reference is current', async () => {
  await expect(functionReference()).toMatchFileSnapshot('../../../docs/functions.md');
});

testInBothModes('every example gives its result', async (db) => {
  await db.exec('CREATE TABLE t AS SELECT * FROM (VALUES (1), (2), (2), (7)) v(x)');
  for (const { kind, example } of ENTRIES) {
    const [sql, result] = example;
    const rows = await rowsOf(db, `SELECT (${sql})::text${kind === 'scalar' || kind === 'series' ? '' : ' FROM t'}`);
    expect.soft(rows.map(([text]) => text ?? 'NULL').join(', '), sql).toBe(result);
  }
});
