import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { withFolder } from '../support/folder.ts';
import { MODES } from '../support/modes.ts';
import { lines, sinter } from './sinter.ts';

const SCRIPT = 'CREATE TABLE t (x INT); INSERT INTO t VALUES (1), (2); SELECT sum(x) FROM t; SELECT max(x) FROM t';

test.for(MODES)('prints the result of each query in a script, %s', async (mode) => {
  expect(await sinter('query', SCRIPT, '--mode', mode, '--format', 'csv')).toEqual({
    status: 0,
    stdout: lines('sum', '3', '', 'max', '2'),
    stderr: '',
  });
});

test('reads a script from a file that starts with a byte-order mark', () =>
  withFolder(async (folder) => {
    await writeFile(join(folder, 'script.sql'), `\ufeff${SCRIPT}`);
    const { stdout } = await sinter('query', '-f', join(folder, 'script.sql'), '--format', 'ndjson');
    expect(stdout).toBe(lines('{"sum":3}', '{"max":2}'));
  }));

describe('a failed statement', () => {
  test('ends the script, after the results before it', async () => {
    const run = await sinter('query', 'SELECT 1 AS a; SELECT 1 / 0; SELECT 2 AS b', '--format', 'csv');
    expect(run).toEqual({ status: 1, stdout: lines('a', '1'), stderr: expect.stringContaining('division by zero') });
  });

  test('gets a suggestion, and a caret that allows for wide characters', async () => {
    const { stderr } = await sinter('query', "CREATE TABLE t (price INT);\nSELECT '東京', prise FROM t");
    const [message, ...place] = stderr.split('\n');
    expect(message).toMatch(/^error: .*"prise".*"price"/);
    expect(place).toEqual(["line 2: SELECT '東京', prise FROM t", `${' '.repeat(23)}^`, '']);
  });

  test('gets a caret after its last word if it ends too soon', async () => {
    expect((await sinter('query', 'SELECT 1 +\n\n')).stderr).toContain(
      lines('line 1: SELECT 1 +', `${' '.repeat(18)}^`),
    );
  });

  test('shows only the neighbourhood of the fault in a long line', async () => {
    const { stderr } = await sinter('query', `SELECT ${'1, '.repeat(200)}oops${', 1'.repeat(200)}`);
    const [, line, caret] = stderr.split('\n');
    expect(line).toMatch(/^line 1: ….{120}…$/);
    expect(line.indexOf('oops')).toBe(caret.indexOf('^'));
  });

  test('does not pass control characters to the terminal', async () => {
    const { stderr } = await sinter('query', "SELECT CAST('\x1b[2J' AS INTEGER)");
    expect(stderr).toContain('[2J');
    expect(stderr).not.toContain('\x1b');
  });

  test('names the file, line and column of a bad row', () =>
    withFolder(async (folder) => {
      const path = join(folder, 'stock.tbl');
      await writeFile(path, lines('1|5|', '2|many|'));
      const run = await sinter('query', `CREATE TABLE t (id INT, amount INT); COPY t FROM '${path}' (DELIMITER '|')`);
      expect(run.status).toBe(1);
      for (const part of ['stock.tbl', 'line 2', 'amount', 'many']) expect(run.stderr).toContain(part);
    }));

  test('says when the memory limit is reached', async () => {
    const sql = 'CREATE TABLE t AS SELECT md5(i::text) FROM generate_series(1, 200000) AS s(i)';
    const run = await sinter('query', sql, '--memory-limit', '1MB');
    expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining('memory') });
  });
});
