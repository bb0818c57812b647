import { writeFile } from 'node:fs/promises';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SEED } from '../../property/settings.ts';
import { linesOf, read, withFiles } from './reading.ts';

const textsOf = (rows: readonly (readonly unknown[])[]) => rows.map((row) => row.map((value) => value?.toString()));

/** Gives `use` a check that Sinter and DuckDB find the same names and values in a file. */
const besideDuckDb = (use: (agree: (contents: string, options: string) => Promise<void>) => Promise<void>) =>
  withFiles({}, async ({ query, folder }) => {
    const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
    const duckDb = await instance.connect();
    await use(async (contents, options) => {
      await writeFile(`${folder}/t.csv`, contents);
      const sql = `SELECT * FROM read_csv('${folder}/t.csv', ${options})`;
      const [ours, theirs] = [await query(sql), await duckDb.runAndReadAll(sql)];
      expect([ours.columns.map(({ name }) => name), textsOf(ours.rows())], sql).toEqual([
        theirs.columnNames(),
        textsOf(theirs.getRows()),
      ]);
    }).finally(() => instance.closeSync());
  });

test("DuckDB's options mean what they do there", () =>
  besideDuckDb(async (agree) => {
    for (const [contents, options] of [
      ['a,b\n1,2\n3\n4,5,6\n7,8\n', 'ignore_errors = true'],
      ['a,b\n1,2 # c\n#x,y\n"3#",4\n', "comment = '#'"],
      ['First Name,2nd,select,Café (€), x ,a-b\n1,2,3,4,5,6\n', 'normalize_names = true'],
      ['a||b\n1||x|y\n', "delim = '||'"],
      ['a§b\n1§x\n', "sep = '§'"],
      ['a,b\n"1,000",2\n"12,345.5",3\n', "thousands = ','"],
      ['1,2\n3,4\n', "columns = {'x': 'INT', y: 'TEXT'}, auto_detect = false"],
      ['a,b\n03,18000000000000000000\n', "types = ['INTEGER', 'UBIGINT']"],
      ['a,b\nx,\ny,z\n', "force_not_null = ['b']"],
      ['a,b\nx,""\n', 'allow_quoted_nulls = true'],
      ['"n","d"\n"-","-"\n"6","2020-01-01"\n', "nullstr = ['-', 'NA']"],
      ['a,b\n3,4\n', "header = 1, sample_size = -1, parallel = false, compression = 'none', new_line = '\\n'"],
      ['k,t\n1,1/2/2023 3:04:05\n', "timestampformat = '%-d/%-m/%Y %-H:%-M:%-S'"],
      ['a b\nc d e\n', "delim = ' ', header = false, null_padding = true"],
    ])
      await agree(contents, options);
  }));

test('ignore_errors and comment drop the records that DuckDB drops', () =>
  besideDuckDb(async (agree) => {
    const field = fc.constantFrom('1', '-25', '"7"', 'x', '"a,#\nb"', '3000000000', 'é');
    const record = fc.array(field, { minLength: 1, maxLength: 3 }).map((fields) => fields.join(','));
    const line = fc.oneof(record, record, fc.constant('# a,b'), fc.constant('5,y#z'));
    const options = `columns = {n: 'INT', s: 'TEXT'}, auto_detect = false, quote = '"', comment = '#', ignore_errors = true`;
    const property = fc.asyncProperty(fc.array(line, { minLength: 8 }), (lines) =>
      agree(`${lines.join('\n')}\n`, options),
    );
    await fc.assert(property, { seed: SEED, numRuns: 20 });
  }));

test.for<[string, string, string[], string?]>([
  [
    'k,d\n1,2019-07-22\n2,07/21/2019\n3\n',
    "types = 'd DATE', dateformat = '%m/%d/%Y', ignore_errors = true",
    ['k BIGINT, d DATE', '2|2019-07-21'],
    'ignore_errors dropped 2 records, on lines 2 (column "d": ',
  ],
  ['title,"two\nlines"\na,b\n1,2\n', 'skip = 1', ['a BIGINT, b BIGINT', '1|2']],
  ['k,d\n1,2019-07-22\n', "dateformat = 'iso'", ['k BIGINT, d DATE', '1|2019-07-22']],
  ['"h"\t"w"\n"r1"\t170\t65\n', '', ['column0 VARCHAR, h BIGINT, w BIGINT', 'r1|170|65'], 'a name too few'],
  ['k;o\n1;"ROSA" FUELS\n2;"a;b"\n', '', ['k BIGINT, o VARCHAR', '1|"ROSA" FUELS', '2|a;b'], 'stray quotes'],
  ['k\to\n1\t"open\n2\t5" nail\n', '', ['k BIGINT, o VARCHAR', '1|"open', '2|5" nail'], 'stray quotes'],
  ['From,X\na,b,c\n1,2,3,,\n4,5,6,\n', '', ['a BIGINT, b BIGINT, c BIGINT', '1|2|3', '4|5|6'], 'skipped line 1'],
  ['a|b\n1|2\n3|4\n(2 rows)\n', '', ['a BIGINT, b BIGINT', '1|2', '3|4'], 'skipped 1 remark, on line 4'],
  ['land,1/22/20\nPeru,31\nChad,12\n', '', ['land VARCHAR, 1/22/20 BIGINT', 'Peru|31', 'Chad|12'], 'the header'],
  ['n,s\n"-","-"\n"6","x"\n', "nullstr = '-'", ['n BIGINT, s VARCHAR', 'null|-', '6|x']],
  ['s,n\n"C:\\new \\"x\\"",\\N\n', "escape = '\\'", ['s VARCHAR, n VARCHAR', 'C:\\new "x"|null']],
  ['s,n\na\\0b\\tc\\nd,1\n', "escape = '\\', quote = ''", ['s VARCHAR, n BIGINT', 'a\0b\tc\nd|1']],
  [
    'a\\\tb\t\\N\nc\\\\\\\nd\t6\n',
    "sep = '\\t', quote = '', escape = '\\', header = false",
    ['column0 VARCHAR, column1 BIGINT', 'a\tb|null', 'c\\\nd|6'],
  ],
])('%j with %j', async ([contents, options, lines, notice]) => {
  const result = await read('t.csv', contents, options);
  expect([linesOf(result), result.notices]).toEqual([lines, notice ? [expect.stringContaining(notice)] : []]);
});

test.for([
  ['k,o\n1,"a"b\n', 'strict_mode = true', 'line 2, column 2 (o): text follows a closing quote'],
  ['a,b\n# x\n1,2\n3\n', "comment = '#'", 'line 4, column 2 (b): expected 2 fields'],
  ['a\n1\n', 'store_rejects = true', 'store_rejects is not supported'],
  ['a\n1\n', 'records = true', 'is csv, which takes no option records'],
])('%j with %j is refused', async ([contents, options, message]) => {
  await expect(read('t.csv', contents, options)).rejects.toThrow(message);
});

test('a stray quote far beyond the sample is read like an early one', async () => {
  const files = { 't.tsv': `k\ts\n${'1\tplain\n'.repeat(20_000)}2\t"Quoted" subject\n` };
  const result = await withFiles(files, ({ query }) => query("SELECT sum(k), min(s) FROM '~/t.tsv'"));
  expect(linesOf(result)[1]).toBe('20002|"Quoted" subject');
});

test.for([
  ['a,b\n1,x\nq,y\n,z\n2,w\n', 'HEADER, ON_ERROR ignore'],
  ['{"a":1}\n{"a":"q"}\n{"b":"z"}\n{"a":2}\n', 'FORMAT json, IGNORE_ERRORS'],
])('COPY drops the rows of %j that the table refuses', ([contents, options]) =>
  withFiles({ t: contents }, async ({ query }) => {
    await query('CREATE TABLE t (a INTEGER NOT NULL, b TEXT)');
    const { notices } = await query(`COPY t FROM '~/t' (${options})`);
    expect([(await query('SELECT a FROM t')).column('a'), notices]).toEqual([
      [1, 2],
      [expect.stringContaining('dropped 2 records')],
    ]);
  }),
);
