import { chmod, symlink, utimes } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { linesOf, withFiles } from './reading.ts';

const NAMES = [
  ...['export (1)/x.csv', 'export 1/x.csv', 'b [2]/x.csv', 'b 2/x.csv', 'c{d,e}/x.csv', 'cd/x.csv', '!a+(b)@$^|/x.csv'],
  ...['r/1.csv', 'r/2.csv', 'r/3.csv', 'r/[2024-01].csv'],
  ...['out/p.csv', 'out/in/q.csv', 'out/_SUCCESS', 'out/.p.csv.crc', 'out/_temporary/t.csv', 'out/.git/g.csv'],
  ...['none/_SUCCESS', 'delta/p.csv', 'delta/_delta_log/0.json'],
];
const FILES = Object.fromEntries(NAMES.map((name) => [name, `name\n"${name}"\n`]));

test('a path finds the files that it spells, and only then those that its brackets match', () =>
  withFiles(FILES, async ({ query, folder }) => {
    await symlink('..', `${folder}/out/in/loop`);
    const found = {
      'export (1)/*.csv': ['export (1)/x.csv'],
      'b [2]/*.csv': ['b [2]/x.csv'],
      'c{d,e}/*': ['c{d,e}/x.csv'],
      '!a+(b)@$^|/?.csv': ['!a+(b)@$^|/x.csv'],
      'r/[2024-01]*': ['r/[2024-01].csv'],
      'r/[1-2].csv': ['r/1.csv', 'r/2.csv'],
      'r/{1,3}.csv': ['r/1.csv', 'r/3.csv'],
      'delta/**': ['delta/p.csv'],
      out: ['out/in/q.csv', 'out/p.csv'],
      'out/': ['out/in/q.csv', 'out/p.csv'],
      'out/*': ['out/p.csv'],
      'out/**/*.csv': ['out/in/q.csv', 'out/p.csv'],
      'out/.*.crc': ['out/.p.csv.crc'],
      'out\\in\\*.csv': ['out/in/q.csv'],
      'out\\p.csv': ['out/p.csv'],
    };
    for (const [path, names] of Object.entries(found)) {
      const rows = await query(`SELECT * FROM read_csv('~/${path}', header = true, delimiter = ';')`);
      expect(rows.rows().flat(), path).toEqual(names);
      const listed = await query(`SELECT file FROM glob('~/${path}')`);
      expect(listed.rows().flat(), path).toEqual(names.map((name) => `${folder}/${name}`));
    }
    await expect(query("SELECT * FROM '~/delta'")).rejects.toThrow('which files still count');
    await expect(query("SELECT * FROM '~/none'")).rejects.toThrow('without data files');
    expect(linesOf(await query("SELECT * FROM glob('~/no such')"))).toEqual(['file VARCHAR']);
  }));

test.skipIf(!process.getuid?.())('a folder that cannot be read is an error', () =>
  withFiles(FILES, async ({ query, folder }) => {
    await chmod(`${folder}/out/in`, 0);
    try {
      for (const from of ["'~/out'", "'~/out/*/*.csv'", "'~/**/q.csv'", "glob('~/out/**')"])
        await expect(query(`SELECT * FROM ${from}`)).rejects.toThrow('permission denied');
    } finally {
      await chmod(`${folder}/out/in`, 0o700);
    }
  }),
);

test('read_text and read_blob give a row for each file', () =>
  withFiles({ 'a.txt': 'é\r\n', 'b.txt': '', 'c.bin': Uint8Array.of(0, 255) }, async ({ query, folder }) => {
    await utimes(`${folder}/a.txt`, 86_400, 86_400);
    const texts = await query("SELECT * FROM read_text('~/*.txt')");
    expect(linesOf(texts)[0]).toBe('filename VARCHAR, content VARCHAR, size BIGINT, last_modified TIMESTAMPTZ');
    expect(linesOf(texts).slice(1)).toEqual([
      expect.stringContaining(`${folder}/a.txt|é\r\n|4|1970-01-02`),
      expect.stringContaining(`${folder}/b.txt||0|`),
    ]);
    expect((await query("SELECT content FROM read_blob('~/c.bin')")).rows()).toEqual([[Uint8Array.of(0, 255)]]);
    expect(linesOf(await query("SELECT sum(size) FROM read_text('~/')"))[1]).toBe('6');
    expect(linesOf(await query("SELECT count(*) FROM read_text('~/*.md')"))[1]).toBe('0');
    await expect(query("SELECT content FROM read_text('~/')")).rejects.toThrow(/c.bin .*read_blob/);
    await expect(query("SELECT * FROM read_text('~/d.txt')")).rejects.toThrow('no such file');
  }));

test('listing files needs fileAccess', () =>
  withFiles(
    FILES,
    async ({ query }) => {
      for (const reader of ['glob', 'read_text', 'read_blob'])
        await expect(query(`SELECT * FROM ${reader}('~/r/*')`)).rejects.toMatchObject({ code: 'ACCESS_DENIED' });
    },
    { fileAccess: false },
  ));
