import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { type Contents, linesOf, read, withFiles } from './reading.ts';

const utf16 = (text: string) => Buffer.from(text, 'utf16le');

describe('one table, however it is saved', () => {
  const PLAIN = 'town,kg,day\nKöln,1250.5,2021-04-25\nBern,-0.25,2021-04-03\n';
  const semicolons = PLAIN.replaceAll(',', ';');
  const dated = (first: string, second: string) => PLAIN.replace('2021-04-25', first).replace('2021-04-03', second);

  test.for<[string, Contents, RegExp?]>([
    ['plainly', PLAIN],
    ['with no last line end', PLAIN.trim()],
    ['with CRLF', PLAIN.replaceAll('\n', '\r\n')],
    ['with CR', PLAIN.replaceAll('\n', '\r')],
    ['with a byte-order mark', `\ufeff${PLAIN}`],
    ['as UTF-16', utf16(`\ufeff${PLAIN.replaceAll(',', '\t').replaceAll('\n', '\r\n')}`)],
    ['as UTF-16, big end first', utf16(`\ufeff${PLAIN}`).swap16()],
    ['as UTF-16 with no mark', utf16(PLAIN)],
    ['in a code page', Buffer.from(PLAIN, 'latin1'), /windows-1252 was assumed/],
    ['as gzip', gzipSync(PLAIN)],
    ['with semicolons', semicolons],
    ['with bars', PLAIN.replaceAll(',', '|')],
    ['with decimal commas', semicolons.replaceAll('.', ',')],
    ['with quoted decimal commas', PLAIN.replace(/(-?\d+)\.(\d+)/g, '"$1,$2"')],
    ['with German thousands', semicolons.replaceAll('.', ',').replace('1250', '1.250')],
    ['with English thousands', PLAIN.replace('1250.5', '"1,250.5"')],
    ['with Swiss thousands', semicolons.replace('1250', "1'250")],
    ['with every field quoted', PLAIN.replace(/[^,\n]+/g, '"$&"')],
    ['with apostrophes for quotes', PLAIN.replace(/[^,\n]+/g, "'$&'")],
    ['with a space after each comma', PLAIN.replace('Bern', '"Bern"').replaceAll(',', ', ')],
    ['with a delimiter after each line', PLAIN.replaceAll('\n', ',\n')],
    ['with spare columns', PLAIN.replaceAll('\n', ',,,\n')],
    ['with blank lines', `\n${PLAIN.replaceAll('\n', '\n\n')}`],
    ['with empty rows', `${PLAIN},,\n,,\n`, /skipped 2 empty rows/],
    ['under a title', `Sales 2024\n\n${PLAIN}`, /skipped line 1 \("Sales 2024"\)/],
    ['under a title with a comma', `Sales, 2024\n${semicolons}`, /skipped line 1/],
    ['under a padded title', `Sales,,\n,,\n${PLAIN}`, /skipped line 1/],
    ['under comments', `# from the till\n# a, b, c, d\n${PLAIN}`, /skipped line 1 .* and 1 more/],
    ["under Excel's line", `sep=;\n${semicolons}`],
    ['with the day first', dated('25.04.2021', '03.04.2021')],
    ['with the month first', dated('4/25/2021', '4/3/2021')],
    ['with the names of months', dated('25-Apr-2021', '"April 3, 2021"')],
  ])('%s', async ([, contents, notice]) => {
    const result = await read('t.csv', contents);
    expect(linesOf(result)).toEqual([
      'town VARCHAR, kg DOUBLE, day DATE',
      'Köln|1250.5|2021-04-25',
      'Bern|-0.25|2021-04-03',
    ]);
    expect(result.notices).toEqual(notice ? [expect.stringMatching(notice)] : []);
  });
});

test.for<[Contents, string[], string?]>([
  ['tag\nred\nblue\nup;down\n', ['tag VARCHAR', 'red', 'blue', 'up;down']],
  ['name\nSmith, J\nDoe, K\n', ['name VARCHAR', 'Smith, J', 'Doe, K']],
  ['kg\n1,5\n2,25\n', ['kg DOUBLE', '1.5', '2.25']],
  ['Sales 2024\n\nregion,total\nnorth,5\nsouth,7\n', ['region VARCHAR, total BIGINT', 'north|5', 'south|7']],
  ['k,part\n1,pipe 3" wide\n2,valve\n', ['k BIGINT, part VARCHAR', '1|pipe 3" wide', '2|valve']],
  ['k,part\n1,"a \\"b\\", c"\n', ['k BIGINT, part VARCHAR', '1|a "b", c']],
  ['k,path\n1,"C:\\"\n2,"D:\\"\n', ['k BIGINT, path VARCHAR', '1|C:\\', '2|D:\\']],
  [
    'ref\n70000000000000000001\n70000000000000000002\n',
    ['ref DECIMAL(38,0)', '70000000000000000001', '70000000000000000002'],
  ],
  ['n\n9007199254740993\n0.5\n', ['n DECIMAL(38,9)', '9007199254740993.000000000', '0.500000000']],
  ['code\n00731\n04400\n', ['code VARCHAR', '00731', '04400']],
  ['BMI,GIF89a\n21,x\n', ['BMI BIGINT, GIF89a VARCHAR', '21|x']],
  ['phone\n+4930123456\n', ['phone VARCHAR', '+4930123456']],
  [Buffer.from('word\ngr\xfcn\n\x80\n', 'latin1'), ['word VARCHAR', 'grün', '€']],
  [Buffer.from('word\n\xb3\n', 'latin1'), ['word VARCHAR', 'ł'], "encoding = 'windows-1250'"],
  ['a,A,,b\nTRUE,10:30,"",\n', ['a BOOLEAN, A_2 TIME, column2 VARCHAR, b VARCHAR', 'true|10:30:00||null']],
  ['1,x\n2,y\n', ['column0 BIGINT, column1 VARCHAR', '1|x', '2|y']],
  ['land,2019,2020\nX,1.5,2\n', ['land VARCHAR, 2019 DOUBLE, 2020 BIGINT', 'X|1.5|2']],
  ['a,b\n', ['a VARCHAR, b VARCHAR']],
  ['t\n1969-12-31 23:59:58.250\n2020-01-01\n', ['t TIMESTAMP', '1969-12-31 23:59:58.25', '2020-01-01 00:00:00']],
  [
    't\n2020-01-01T00:00:00Z\n2020-01-01T02:00:00+02:00\n',
    ['t TIMESTAMPTZ', '2020-01-01 00:00:00+00', '2020-01-01 00:00:00+00'],
  ],
  ['a;b\n1.234;2,5\n', ['a BIGINT, b DOUBLE', '1234|2.5']],
  ['a,b\n03/04/2021,25/04/2021\n', ['a DATE, b DATE', '2021-04-03|2021-04-25']],
  ['d\n03/04/21\n', ['d DATE', '2021-03-04'], "dateformat => '%m/%d/%y'"],
  ['d\n20210304\n', ['d DATE', '2021-03-04'], "dateformat = 'YYYYMMDD'"],
  ['a,b\nNA,-\n1,2\n', ['a BIGINT, b BIGINT', 'null|null', '1|2'], "nullstr = ARRAY['NA', '-']"],
  ['a,b\n1\n2,3\n', ['a BIGINT, b BIGINT', '1|null', '2|3'], 'null_padding = true'],
  ['a,b\n,\n2,3\n', ['a BIGINT, b BIGINT', 'null|null', '2|3'], 'keep_empty_rows = true'],
  ['x\nx\na b\n', ['p VARCHAR, q VARCHAR', 'a|b'], "skip = 2, delim = ' ', header = false, names = ARRAY['p', 'q']"],
  ['a,b\n007,1.5\n', ['a INTEGER, b DECIMAL(4,2)', '7|1.50'], "types = 'A int, b decimal(4,2)'"],
  ['a,b\n"1,2\n', ['a VARCHAR, b VARCHAR', '"1|2'], "quote = '', all_varchar = true"],
])('%j', async ([contents, lines, options]) => {
  expect(linesOf(await read('t.csv', contents, options))).toEqual(lines);
});

test.for<[string, string]>([
  [
    'd\n03/04/2021\n',
    `column "d" has values such as "03/04/2021", which can be read in two ways, so it stays text; set dateformat = '%d/%m/%Y' or`,
  ],
  ['k;d\na;1.234\n', 'so it stays text; set decimal_separator'],
  ['k,d\n,kg\na,1\nb,2\nc,3\n', '"kg" on line 2 makes column 2 text'],
  ['lot\n41E0027\n', 'codes such as "41E0027"'],
  ['lot\n1.5\n2.5\n412E7\n', 'codes such as "412E7"'],
  ['k,price\na,$12.50\n', 'amounts such as "$12.50"'],
  ['k;price\na;3\nb;12,50 €\n', 'amounts such as "12,50 €"'],
  ['k,price\na,3\nb,20.75-\n', 'amounts such as "20.75-"'],
  ['k,day\na,1/22/20\n', 'dates such as "1/22/20"'],
  ['id\n1\n2\nTotal\n', 'a row of totals'],
  ['k,d\na,1\nb,n/a\n', 'column "d" is text because of "n/a"'],
])('a notice says why %j stays text', async ([contents, notice]) => {
  const { columns, notices } = await read('t.csv', contents);
  expect([columns.at(-1)?.type, notices]).toEqual(['VARCHAR', [expect.stringContaining(notice)]]);
});

test.for<[Contents, string, string?]>([
  ['a,b\n1,2\n3\n4,5\n', 'line 3, column 2 (b): expected 2 fields but found 1'],
  ['a,b\n1,2\n3,4,5\n6,7\n', 'line 3, column 3: expected 2 fields but found 3'],
  ['a,b\n1,"x\n2,y\n', 'line 2, column 2 (b): a quote is never closed'],
  [
    Buffer.concat([Buffer.from('a\né\n'), Buffer.from('é\n', 'latin1')]),
    'line 3, column 1 (a): the text is not valid UTF-8',
  ],
  [
    Buffer.concat([Buffer.from('a\n\xe9\n', 'latin1'), Buffer.from('éé\n')]),
    'line 2, column 1 (a): the text is not valid UTF-8',
  ],
  [gzipSync('a,b\n1,2\n').subarray(0, 20), 'not valid gzip'],
  ['', 'the file is empty'],
  ['PK\x03\x04', 'the file is no text, but a workbook or a ZIP archive', "format = 'csv'"],
  [Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR', 'latin1'), 'the file is a picture (PNG)'],
  [Buffer.from('\xff\xd8\xff\xe0\0\x10JFIF', 'latin1'), 'the file is a picture (JPEG)', "format = 'csv'"],
  ['%PDF-1.7\n', 'the file is a PDF document'],
  ['a\n1\n', 'did you mean "header"?', 'heder = true'],
  ['a\n1\n', 'the option types names "b"', "types = 'b int'"],
  ['a\n1\n', 'unknown encoding', "encoding = 'klingon'"],
])('refuses %j', async ([contents, message, options]) => {
  await expect(read('t.csv', contents, options)).rejects.toThrow(message);
});

describe('a late value', () => {
  test.for<[string, string, string, string, string[]]>([
    ['4', '2.75', 'sum(x)', 'DOUBLE', ['120002.75']],
    ['4', '007', 'min(x)', 'VARCHAR', ['007']],
    ['1.50', 'many', 'min(x)', 'VARCHAR', ['1.50']],
    ['', '7', 'sum(x) + 0.5::double precision', 'DOUBLE', ['7.5']],
    ['03/04/2021', '25/04/2021', 'min(x)', 'DATE', ['2021-04-03']],
    ['03/04/2021', '04/25/2021', 'min(x)', 'DATE', ['2021-03-04']],
    ['2021-04-03', '2021-04-03 10:00', 'max(x)', 'TIMESTAMP', ['2021-04-03 10:00:00']],
    ['a', '\xfc', 'max(x)', 'VARCHAR', ['ü']],
  ])('after many of %j, %j', async ([usual, late, value, type, rows]) => {
    const contents = Buffer.from(`k,x\n${`key,${usual}\n`.repeat(30_000)}key,${late}\n`, 'latin1');
    const result = await withFiles({ 't.csv': contents }, ({ query }) => query(`SELECT ${value} AS v FROM '~/t.csv'`));
    expect(linesOf(result)).toEqual([`v ${type}`, ...rows]);
  });
});

test('semicolons and decimal commas add up', async () => {
  const files = { 't.csv': `k;kg\n${'a;0,25\n'.repeat(5000)}` };
  expect((await withFiles(files, ({ query }) => query("SELECT sum(kg) FROM '~/t.csv'"))).rows()).toEqual([[1250]]);
});

test.for([[['a\0b', 'x']], [['\0\0\0\0\0\0']], [['a\0b\0c\0d\0']], [[null, '', 'NULL', null, null, 'x']]])(
  'a lone column of %j comes back from CSV',
  ([values]) =>
    withFiles({}, async ({ db, query }) => {
      await db.insert(
        't',
        values.map((v) => ({ v })),
      );
      await query("COPY t TO '~/o.csv'");
      expect((await query("SELECT * FROM '~/o.csv'")).rows().flat()).toEqual(values);
    }),
);

test('the format without quotes refuses a zero byte', () =>
  withFiles({}, async ({ db, query }) => {
    await db.insert('t', [{ v: 'a\0' }]);
    await expect(query("COPY t TO '~/o' (FORMAT text)")).rejects.toThrow('cannot be written without quotes');
  }));

test('in a lone column, empty lines are NULL up to the last value, across batches and chunks', async () => {
  const gap = '\r\n'.repeat(20_000);
  // Gzip makes the chunks small.
  await withFiles({ 't.csv': gzipSync(`v\r\n${'1\r\n\r\n'.repeat(30)}${gap.repeat(2)}2${gap}`) }, async ({ query }) => {
    const count = async (options: string) =>
      linesOf(await query(`SELECT count(*), sum(v) FROM read_csv('~/t.csv'${options})`))[1];
    expect([await count(''), await count(', keep_empty_rows = false')]).toEqual(['40061|32', '31|32']);
  });
});
