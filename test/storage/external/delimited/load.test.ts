import { describe, expect, test } from 'vitest';
import type { Scalar } from '../../../../ir/scalar.ts';
import { INTEGER, VARCHAR } from '../../../../ir/types.ts';
import { Memory } from '../../../../storage/memory/memory.ts';
import { contentsOf, emptyTable, insert, listOf } from '../../tables.ts';
import { load, type Options } from './files.ts';

const TBL: Options = { format: 'text', delimiter: '|' };
const CHUNK_SIZES = [1, 2, 5, 1000];
const pairs = () => emptyTable([INTEGER, VARCHAR]);
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

describe('the same table, saved in different ways', () => {
  test.for<[string, string | Uint8Array, Options?]>([
    ['CSV', '1,a\n2,é😀\n'],
    ['no last line end', '1,a\n2,é😀'],
    ['CRLF', '1,a\r\n2,é😀\r\n'],
    ['CR', '1,a\r2,é😀\r'],
    ['blank lines', '\n1,a\r\n \t\r\n2,é😀\n\n'],
    ['quotes', '"1","a"\r\n"2","é😀"'],
    ['padded numbers', ' 1 ,a\n+2,é😀\n'],
    ['a header', '"x\ny",z\n1,a\n2,é😀\n', { header: true }],
    ['a byte-order mark', '\ufeff"1",a\n2,é😀\n'],
    ['UTF-16, little end first', utf16('\ufeff1,a\r\n2,é😀\r\n')],
    ['UTF-16, big end first', utf16('\ufeff1,a\r\n2,é😀\r\n').swap16()],
    ['.tbl', '1|a|\n2|é😀|\n', TBL],
    ['.tbl with no closing delimiter', '1|a\n2|é😀\n', TBL],
  ])('%s', async ([, file, options]) => {
    for (const size of CHUNK_SIZES) {
      expect(contentsOf(await load(pairs(), file, options, size)).flat()).toEqual([1, 'a', 2, 'é😀']);
    }
  });
});

test.for<[string, Scalar[], Options?]>([
  ['', []],
  ['1,"a,""b""\r\nc"', [1, 'a,"b"\r\nc']],
  ['1,pipe 3" wide\n2,two "" marks', [1, 'pipe 3" wide', 2, 'two "" marks']],
  [' , a \n', [null, ' a ']],
  [',\n"",""\n', [null, null, null, '']],
  ['NA,NA\n1,"NA"\n,\n', [null, null, 1, 'NA', null, ''], { nullTexts: ['NA'] }],
  ['\\N|\\N\n|\n', [null, null, null, ''], TBL],
  ['1|"C:\\temp"|\n2||\n', [1, '"C:\\temp"', 2, ''], TBL],
  ['x\n\ny\n', [7, 'x', 7, null, 7, 'y'], { columns: [1], defaults: [7, null] }],
  ['x,1\n', [1, 'x'], { columns: [1, 0] }],
])('%j', async ([file, values, options]) => {
  for (const size of CHUNK_SIZES) expect(contentsOf(await load(pairs(), file, options, size)).flat()).toEqual(values);
});

test.for<[string | Uint8Array, string, Options?]>([
  ['1,"a\r\nb"\r\n\r\nx,c', 'line 4, column 1 (a): "x" is not a valid INTEGER'],
  ['2147483648,a', 'line 1, column 1 (a): "2147483648" is out of range for INTEGER'],
  ['1,a\n2\n', 'line 2, column 2 (b): expected 2 fields but found 1, with the delimiter ","'],
  ['1,a,b\n', 'line 1, column 3: expected 2 fields but found 3'],
  [`1,a\n2${',b'.repeat(500)}\n`, 'line 2, column 3: expected 2 fields but found 501'],
  [Buffer.from('1,\xc3\xa9\n2,\xc3\xa9\n3,\xc3', 'latin1'), 'line 3, column 2 (b): the text is not valid UTF-8'],
  ['1,a\n2,5,\n', 'line 2, column 3: expected 2 fields but found 3'],
  ['1|a|\n2|\n', 'line 2, column 2 (b): expected 2 fields but found 1', TBL],
  ['"B",a\n1,2\n', 'the header has the columns in another order', { header: true }],
  ['1,a\n2,"b\n3,c\n', 'line 2, column 2 (b): a quote is never closed'],
  ['1,"a"b\n', 'line 1, column 2 (b): text follows a closing quote'],
  ['1,a\n2,b\0\n', 'line 2, column 2 (b): the text holds a zero byte'],
  [utf16('\ufeff1,\ud800'), 'not valid utf-16'],
  ['1,a', 'the quote must be one ASCII character', { quote: '§' }],
])('refuses %j', async ([file, message, options]) => {
  for (const size of CHUNK_SIZES) await expect(load(pairs(), file, options, size)).rejects.toThrow(message);
});

test('a quoted field may lie anywhere in a long record', async () => {
  const rows = listOf(100, (row) =>
    listOf(50, (column) => (column === row >> 1 ? 'a,\nb' : 'x'.repeat(1 + ((row * column) % 3)))),
  );
  const text = rows.map((row) => row.map((value) => (value.includes(',') ? `"${value}"` : value))).join('\n');
  expect(contentsOf(await load(emptyTable(listOf(50, () => VARCHAR)), text))).toEqual(rows);
});

test('a NULL in a NOT NULL column is reported with its line', async () => {
  const table = emptyTable([INTEGER, VARCHAR], [{ primary: true, columns: [0] }]);
  await expect(load(table, '1,a\n,b\n')).rejects.toThrow('line 2, column 1 (a): null value');
});

test('an endless record cannot take unbounded memory', async () => {
  const file = Buffer.alloc(65 * 2 ** 20, 'x');
  await expect(load(pairs(), file)).rejects.toThrow('line 1: the record is longer than 64 MiB');
});

describe('a file of several row groups', () => {
  const rows = listOf(90_000, (row) => [row, `name ${row % 999}`]).join('\n');

  test('loads whole', async () => {
    expect(contentsOf(await load(pairs(), rows)).join('\n')).toBe(rows);
  });

  test('leaves the table and the memory as they were if its last row is bad', async () => {
    const memory = new Memory();
    const table = insert(emptyTable([INTEGER, VARCHAR], [], memory), [[1, 'a']]);
    const { usedBytes } = memory;
    await expect(load(table, `${rows}\nten,x`)).rejects.toMatchObject({
      code: 'INVALID_VALUE',
      message: 'file.txt, line 90001, column 1 (a): "ten" is not a valid INTEGER',
    });
    expect([contentsOf(table), memory.usedBytes]).toEqual([[[1, 'a']], usedBytes]);
  });
});
