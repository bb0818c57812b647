import { expect, test } from 'vitest';
import { parseSize } from '../../cli/arguments.ts';
import { sinter } from './sinter.ts';

test.for([
  [['qurey'], 'Did you mean query?'],
  [['query', 'SELECT 1', '--format', 'xml'], 'table, csv, json, ndjson, markdown'],
  [['query', 'SELECT 1', '--threads', '0'], 'at least 1'],
  [['query', 'SELECT 1', '--memory-limit', 'plenty'], 'such as 512MB'],
  [['query', 'SELECT 1', '--ssb', '-1'], 'above 0'],
  [['query', 'SELECT 1', '--ssb', '1', '--ssb-data', 'data'], 'cannot be used with'],
  [['query', 'SELECT 1', '--ssb-data', 'no-such-folder'], 'neither part.tbl nor part.tbl.gz in no-such-folder'],
  [['query', 'SELECT 1', '-f', 'script.sql'], 'not both'],
  [['query', '-f', 'no-such-file.sql'], 'cannot read no-such-file.sql'],
  [['SELECT 1'], 'sinter query'],
  [['shop.sinter'], 'sinter --db FILE'],
  [['dump'], "missing required argument 'sql'"],
  [['bench', '--runs', '1.5'], 'whole number'],
  [['ssb', 'generate', '--sf', '1'], '--out'],
] as const)('%j is a wrong call', async ([args, message]) => {
  expect(await sinter(...args)).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test('SQL may start with a comment', async () => {
  expect((await sinter('query', '-- The answer\nSELECT 42 AS a', '--format', 'csv')).stdout).toBe('a\n42\n');
});

test('--help lists the commands', async () => {
  expect(await sinter('--help')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/query.*dump.*bench.*ssb/s),
  });
});

test.for([
  ['4096', 4096],
  ['512MB', 512e6],
  ['1.5 gb', 1.5e9],
  ['2GiB', 2 ** 31],
  ['64k', 64_000],
] as const)('the size %s is %i bytes', ([text, bytes]) => {
  expect(parseSize(text)).toBe(bytes);
});
