import { strToU8, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { linesOf, read, withFiles } from './reading.ts';
import { shownAs, type TestCell, workbookOf } from './workbooks.ts';

const raw = (attributes: string, xml: string): TestCell => ({ attributes, xml });

test.for<[TestCell[], string, string[], string?]>([
  [[1, null, -2], 'BIGINT', ['1', 'null', '-2']],
  [[1, 0.1], 'DOUBLE', ['1', '0.1']],
  [[raw('', '<v>9007199254740993</v>')], 'BIGINT', ['9007199254740993']],
  [[true, false], 'BOOLEAN', ['true', 'false']],
  [['1.10', ' 7', '&#128512;&amp;', '<![CDATA[a<b]]>'], 'VARCHAR', ['1.10', ' 7', '😀&', 'a<b']],
  [
    [shownAs('date', 45351), shownAs('date', 1), shownAs('date', 61)],
    'DATE',
    ['2024-02-29', '1900-01-01', '1900-03-01'],
  ],
  [
    [shownAs('timestamp', 43831.0035300925), shownAs('date', 43831)],
    'TIMESTAMP',
    ['2020-01-01 00:05:05', '2020-01-01 00:00:00'],
  ],
  [[raw('t="d"', '<v>2020-01-01T10:00:00</v>')], 'TIMESTAMP', ['2020-01-01 10:00:00']],
  [[shownAs('time', 0.4375), raw('t="d"', '<v>00:00:00</v>')], 'TIME', ['10:30:00', '00:00:00']],
  [[shownAs('duration', 1.5), shownAs('duration', 0.25)], 'INTERVAL', ['36:00:00', '06:00:00']],
  [[shownAs('duration', 4000), shownAs('time', 0.25)], 'INTERVAL', ['96000:00:00', '06:00:00']],
  [[shownAs('date', 15), shownAs('date', 61)], 'DATE', ['1900-01-15', '1900-03-01']],
  [['25.04.2021', shownAs('date', 45351), ' '], 'DATE', ['2021-04-25', '2024-02-29', 'null']],
  [[1.234, '2,5'], 'DOUBLE', ['1.234', '2.5']],
  [['1.10', '2'], 'VARCHAR', ['1.10', '2'], 'stored as text'],
  [['03/04/2021'], 'VARCHAR', ['03/04/2021'], 'can be read in two ways'],
  [[1, 2, 'x'], 'VARCHAR', ['1', '2', 'x'], 'is text because of "x" in B4'],
  [[raw('', '<f>1+1</f><v>2</v>'), raw('t="e"', '<v>#N/A</v>')], 'BIGINT', ['2', 'null'], 'for NULL in B3'],
  [[1, raw('', '<f>1+1</f><v></v>')], 'BIGINT', ['1', 'null'], 'saved without its result was taken for NULL in B3'],
])('the cells %j are %s', async ([cells, type, values, notice]) => {
  const result = await read('t.xlsx', workbookOf({ S: [['k', 'v'], ...cells.map((cell) => ['x', cell])] }));
  expect(linesOf(result)).toEqual([`k VARCHAR, v ${type}`, ...values.map((value) => `x|${value}`)]);
  expect(result.notices).toEqual(notice ? [expect.stringContaining(notice)] : []);
});

test.for(['1', 'true'])('days count from 1904 if date1904 is %s', async (flag) => {
  const book = workbookOf(
    {
      S: [
        ['d', 't'],
        [shownAs('date', 43889), shownAs('time', 0.5)],
      ],
    },
    `date1904="${flag}"`,
  );
  expect(linesOf(await read('t.xlsx', book))).toEqual(['d DATE, t TIME', '2024-02-29|12:00:00']);
});

test('a header with a blank cell is found below titles', async () => {
  const book = workbookOf({ S: [['Report'], ['From', 2020], [], ['a', null, 'c'], [1, 2, 3], [4, 5, 6]] });
  expect(linesOf(await read('t.xlsx', book))).toEqual(['a BIGINT, column1 BIGINT, c BIGINT', '1|2|3', '4|5|6']);
});

test('no workbook is written, and COPY says so', () =>
  withFiles({}, async ({ query }) => {
    const { notices } = await query(`COPY (SELECT 1 AS a) TO '~/o.xlsx'`);
    expect(notices).toEqual([expect.stringContaining('o.xlsx holds CSV')]);
    expect(linesOf(await query(`FROM '~/o.xlsx'`))).toEqual(['a BIGINT', '1']);
    await expect(query(`COPY (SELECT 1) TO '~/o.xlsx' (FORMAT xlsx)`)).rejects.toThrow('writing xlsx is not supported');
  }));

const REPORT = workbookOf({
  Sales: [['Sales 2024'], [], [null, 'Town', 'Net kg'], [null, 'Köln', 5], [null, 'Bern', '-'], [], [null, 'Sum', 5]],
  'R&amp;D': [[1, 2]],
});

test.for<[string, string[], string?]>([
  ['', ['Town VARCHAR, Net kg VARCHAR', 'Köln|5', 'Bern|-', 'Sum|5'], 'the first of the sheets "Sales", "R&D"'],
  ["nullstr = '-', stop_at_empty = true", ['Town VARCHAR, Net kg BIGINT', 'Köln|5', 'Bern|null'], 'skipped line 1'],
  ["range = 'B3:C4', normalize_names = true", ['town VARCHAR, net_kg BIGINT', 'Köln|5']],
  ["range = 'C4:D4'", ['column0 BIGINT, column1 VARCHAR', '5|null']],
  ["range = 'b4:b', header = false, names = ['t']", ['t VARCHAR', 'Köln', 'Bern', 'Sum'], 'skipped 1 empty row'],
  [
    "range = 'C3:C5', types = ['INT'], ignore_errors = true",
    ['Net kg INTEGER', '5', 'null'],
    'ignore_errors made NULL, in C5',
  ],
  ["sheet = 'r&d', all_varchar = true", ['column0 VARCHAR, column1 VARCHAR', '1|2']],
  ['sheet = 2, header = true', ['1 VARCHAR, 2 VARCHAR']],
])('a report with %j', async ([options, lines, notice]) => {
  const result = await read('t.xlsx', REPORT, options);
  expect(linesOf(result)).toEqual(lines);
  if (notice) expect(result.notices).toContainEqual(expect.stringContaining(notice));
});

test.for<[string, Uint8Array, string?]>([
  ['has no sheet "x", only "Sales", "R&D"', REPORT, "sheet = 'x'"],
  ['from the top left to the bottom right', REPORT, "range = 'C4:B2'"],
  ['the range is empty', REPORT, "range = 'X1:Y2'"],
  ['cell C5 (Net kg): "-" is not a valid INTEGER', REPORT, "types = {'Net kg': 'INT'}"],
  ['takes no option delimiter', REPORT, "delim = ','"],
  ['not valid xlsx', REPORT.subarray(0, 400)],
  ['a ZIP archive, but no .xlsx workbook', zipSync({ 'a.csv': strToU8('a\n1\n') })],
  ['cell A1: it is formatted as a date', workbookOf({ S: [[shownAs('date', 1e15)]] })],
  ['"abc" is no number', workbookOf({ S: [[raw('', '<v>abc</v>')]] })],
  ['would take more than', workbookOf({ S: [[raw('r="XFD1048576"', '<v>1</v>')]] })],
])('refuses: %s', async ([message, contents, options]) => {
  await expect(read('t.xlsx', contents, options)).rejects.toThrow(message);
});

test.for(['interpreted', 'compiled'] as const)('workbooks are joined by name and fill tables, %s', (mode) => {
  const files = {
    'a.xlsx': workbookOf({
      S: [
        ['k', 'n'],
        ['a', 1],
      ],
    }),
    'b.xlsx': workbookOf({
      S: [
        ['n', 'k'],
        [2.5, 'b'],
      ],
    }),
  };
  return withFiles(
    files,
    async ({ query }) => {
      await query('CREATE TABLE t (k TEXT, n DECIMAL(4,1))');
      await query("COPY t FROM '~/b.xlsx' (FORMAT xlsx, SHEET 'S')");
      const total = await query("SELECT sum(x.n), max(t.n) FROM read_xlsx('~/*.xlsx') x LEFT JOIN t USING (k)");
      expect(linesOf(total)[1]).toBe('3.5|2.5');
    },
    { mode },
  );
});
