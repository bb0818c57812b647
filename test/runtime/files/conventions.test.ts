import { describe, expect, test } from 'vitest';
import { linesOf, read, withFiles } from './reading.ts';

const PADDING = 'x'.repeat(200);

/** A file with the columns `v`, `w` and `p`. Its last row lies beyond the sample. */
const long = (delimiter: string, usual: string, last: string): string =>
  `v${delimiter}w${delimiter}p\n${`${usual}${delimiter}${PADDING}\n`.repeat(400)}${last}${delimiter}x\n`;

describe.for([
  ['loaded', 'SET morsel_rows = 65536'],
  ['scanned in place', 'SET morsel_rows = 128'],
])('%s', ([, setting]) => {
  const outcomesOf = (files: Record<string, string>, ...queries: string[]) =>
    withFiles(files, async ({ db, query }) => {
      await db.exec(setting);
      const outcomes: string[][] = [];
      for (const sql of queries)
        outcomes.push(await query(sql).then((result) => [...linesOf(result), ...result.notices]));
      return outcomes;
    });

  test.for<[string, string, string[], string?]>([
    ['k,v\n1,1.234\n', 'k;v\n3;7,5\n', ['v VARCHAR', '1.234', '7,5'], 'stays text'],
    ['k,v\n1,1.5\n', 'k;v\n3;7,500\n', ['v VARCHAR', '1.5', '7,500'], 'stays text'],
    ['k,v\n1,"1,234"\n', 'k;v\n3;7,500\n', ['v VARCHAR', '1,234', '7,500'], 'stays text'],
    ['k,v\n1,1.234\n', 'k,v\n3,"7,5"\n', ['v VARCHAR', '1.234', '7,5'], 'stays text'],
    ['k;v\n0,5;1.234\n', 'k;v\n3;7.5\n', ['v VARCHAR', '1.234', '7.5'], 'stays text'],
    [long(',', '1,1', '1.234,1'), long(';', '7,5;1', '7,5;1'), ['v VARCHAR', '1', '1.234', '7,5'], 'stays text'],
    ['k,v\n1,03/04/2021\n', 'k;v\n3;25.04.2021\n', ['v VARCHAR', '03/04/2021', '25.04.2021'], 'stays text'],
    ['k,v\n4/25/2021,03/04/2021\n', 'k,v\n,25/04/2021\n', ['v VARCHAR', '03/04/2021', '25/04/2021'], 'stays text'],
    ['k,v\n1,03/04/2021\n', 'k,v\n3,25/04/2021\n', ['v DATE', '2021-04-03', '2021-04-25'], 'as in other files'],
    ['k;v\n1;1,234\n', 'k;v\n3;7,5\n', ['v DOUBLE', '1.234', '7.5']],
    ['k,v\n1,2\n', 'k;v\n3;7,5\n', ['v DOUBLE', '2', '7.5']],
  ])('two files do not change the meaning of each other: %#', async ([one, other, lines, notice]) => {
    for (const files of [
      { 'a.csv': one, 'b.csv': other },
      { 'a.csv': other, 'b.csv': one },
    ]) {
      const [outcome] = await outcomesOf(files, `SELECT DISTINCT v FROM '~/*.csv' ORDER BY v`);
      expect(outcome).toEqual([...lines, ...(notice ? [expect.stringContaining(notice)] : [])]);
    }
  });

  test.for([
    ['v;w\n1,234;1.5\n', '1234'],
    ['v,w\n03/04/2021,25/04/2021\n', '2021-04-03'],
    [long(';', '1,234;1.5', '1,234;2'), '1234'],
    [long(';', '1,234;2', '1,234;1.5'), '1.234'],
    [long(';', '03/04/2021;03/04/2021', '03/04/2021;25/04/2021'), '03/04/2021'],
  ])('a column is the same whichever others are named: %#', async ([contents, value]) => {
    const queries = ['max(v)', 'max(v), max(w)', '*'].map((list) => `SELECT ${list} FROM '~/a.csv'`);
    const outcomes = await outcomesOf({ 'a.csv': contents }, ...queries);
    expect(outcomes.map((lines) => lines[1].split('|')[0])).toEqual([value, value, value]);
  });

  test.for([
    ['"a\\"b",1', 'a"b'],
    ['"say \\"hi\\", ok",1', 'say "hi", ok'],
    ['"a\\",b",1', 'a",b'],
    ['"C:\\",1', 'C:\\'],
    ['"C:\\",1,x\n# moved\n"A",2', 'C:\\', 'skipped 1 remark'],
  ])('a backslash in %j beyond the sample is read like an early one', async ([last, value, notice]) => {
    const [outcome] = await outcomesOf({ 'a.csv': long(',', '"n",0', last) }, `SELECT v FROM '~/a.csv' WHERE w = 1`);
    expect(outcome).toEqual(['v VARCHAR', value, ...(notice ? [expect.stringContaining(notice)] : [])]);
  });

  test('a record that is dropped or refused for a late backslash names the option', async () => {
    const sql = `SELECT count(*) FROM read_csv('~/a.csv', ignore_errors = true)`;
    const [outcome] = await outcomesOf({ 'a.csv': long(',', '"n",0', '"a\\",b",1') }, sql);
    expect(outcome.at(-1)).toContain("escape = '\\'");
    const refused = outcomesOf(
      { 'a.csv': long(',', '"n",0', '"a\\",b",1') },
      sql.replace('ignore_errors = true', "comment = '#'"),
    );
    await expect(refused).rejects.toThrow("escape = '\\'");
  });
});

test('COPY refuses files that disagree', () =>
  withFiles({ 'us.csv': 'k,kg\n1,1.234\n', 'de.csv': 'k;kg\n3;7,5\n' }, async ({ query }) => {
    await query('CREATE TABLE t (k INT, kg DECIMAL(9,3))');
    await expect(query(`COPY t FROM '~/*.csv'`)).rejects.toThrow(/us.csv: column "kg" .* read the files apart/);
    expect(linesOf(await query('SELECT count(*) FROM t'))[1]).toBe('0');
  }));

test.for<[string[], string, string[], string?]>([
  [['192.168.100.200', '10.100.100.200'], '', ['v VARCHAR', '192.168.100.200', '10.100.100.200']],
  [['192.168.100.200', '10.0.0.1'], '', ['v VARCHAR', '192.168.100.200', '10.0.0.1']],
  [['1.200.100.000', '5.300.400.000'], '', ['v BIGINT', '1200100000', '5300400000'], 'groups of digits'],
  [['1.200.100.000'], "thousands = '.'", ['v BIGINT', '1200100000']],
  [['612 345 678'], '', ['v BIGINT', '612345678'], 'groups of digits'],
  [['101,102,103'], '', ['v BIGINT', '101102103'], 'groups of digits'],
])('the groups of digits %j with %j', async ([values, options, lines, notice]) => {
  const result = await read('t.csv', `v\n${values.map((value) => `"${value}"\n`).join('')}`, options);
  expect([linesOf(result), result.notices]).toEqual([lines, notice ? [expect.stringContaining(notice)] : []]);
});
