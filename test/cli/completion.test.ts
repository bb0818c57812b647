import { afterAll, expect, test } from 'vitest';
import { complete } from '../../cli/shell/completion.ts';
import { Database } from '../../runtime/index.ts';

const db = await Database.open();
await db.exec(`
  CREATE TABLE sales (shop TEXT, "unit price" INT, "order" INT, "u\x1b[2J" INT);
  CREATE TABLE Shifts (shift INT)`);
afterAll(() => db.close());

test.for([
  ['', 'sel', ['select']],
  ['', 'SELECT 1; INS', ['INSERT']],
  ['', 'mer', ['merge']],
  ['', 'SELECT * FROM s', ['Shifts', 'sales']],
  ['', 'SELECT sh', ['Shifts', 'shift', 'shop']],
  ['SELECT * FROM sales\n', 'WHERE sh', ['Shifts', 'shop']],
  ['', 'SELECT * FROM sales, shifts WHERE shifts.', ['shift']],
  ['', 'SELECT "u', ['"unit price"']],
  ['', 'SELECT ord', ['"order"', 'order']],
  ['', "SELECT * FROM 'cli/she", ['shell/']],
  ['', '.t', ['.tables', '.timer']],
  ['', '.format n', ['ndjson']],
  ['', '.schema sa', ['sales']],
  ['', '.read cli/ma', ['main.ts']],
] as const)('after %j, %j completes to %j', async ([pending, line, candidates]) => {
  expect((await complete(db, pending, line))[0]).toEqual(candidates);
});
