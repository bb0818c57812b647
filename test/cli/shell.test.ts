import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { describe, expect, test, vi } from 'vitest';
import { withFolder } from '../support/folder.ts';
import { lines, type Run, sinter } from './sinter.ts';

async function piped(script: string, ...args: string[]): Promise<Run> {
  const stdin = Readable.from([script]) as typeof process.stdin;
  const spy = vi.spyOn(process, 'stdin', 'get').mockReturnValue(stdin);
  return sinter('--format', 'csv', ...args).finally(() => spy.mockRestore());
}

const succeeded = (...output: string[]): Run => ({ status: 0, stdout: lines(...output), stderr: '' });

describe('piped input', () => {
  test('runs statements that span lines or share one, the last without its semicolon', async () => {
    const script = lines('SELECT 1 AS a; SELECT', '.5 AS b;;', '-- a comment', '.format ndjson', 'SELECT 3 AS c');
    expect(await piped(script)).toEqual(succeeded('a', '1', 'b', '0.5', '{"c":3}'));
  });

  test('takes nothing inside a string, a name or a comment as an end or a command', async () => {
    const script = "/* ;\n.quit /* ; */\n*/ SELECT 'a;\r\n.quit\n''' AS \"x;\", -- ;\n$q$;\n$q$ || E'\\';' AS y;";
    expect(await piped(`.format ndjson\n${script}`)).toEqual(
      succeeded(String.raw`{"x;":"a;\r\n.quit\n'","y":";\n';"}`),
    );
  });

  test('stops at the first failure, and names its line', async () => {
    const run = await piped(lines('SELECT 1 AS a;', '', 'SELECT', '  oops;', 'SELECT 2;'));
    expect(run).toEqual({ status: 1, stdout: lines('a', '1'), stderr: expect.stringContaining('line 4:   oops;') });
  });

  test('stops at .quit', async () => {
    expect(await piped('.quit\nSELECT 1')).toEqual(succeeded());
  });
});

describe('dot commands', () => {
  test('.tables and .schema list the catalog', async () => {
    const tables =
      'CREATE TABLE t (a DECIMAL(9,2) NOT NULL, b VARCHAR(3) DEFAULT 1); CREATE VIEW v AS SELECT a FROM t;';
    expect(await piped(lines(tables, '.tables', '.schema T;'))).toEqual(
      succeeded(
        ...['name,kind,columns', 't,table,2', 'v,view,1'],
        ...['table,column,type,nullable,default', 't,a,"numeric(9,2)",false,', 't,b,character varying(3),true,1'],
      ),
    );
  });

  test("other shells' commands work, and name a table with its schema", async () => {
    const tables = 'CREATE SCHEMA s; CREATE TABLE s.t (a INT); CREATE TABLE t (b INT, c INT);';
    const commands = ['.mode jsonlines', 'SELECT 1 AS a;', '.mode csv', '\\d', '\\d s.t', '.mode', '\\q', '.tables'];
    expect(await piped(lines(tables, ...commands))).toEqual(
      succeeded(
        ...['{"a":1}', 'name,kind,columns', 's.t,table,1', 't,table,2'],
        ...['table,column,type,nullable,default', 's.t,a,integer,true,', 'auto'],
      ),
    );
    const quoted = lines('CREATE TABLE "My T" (a INT);', '.mode csv', '\\d public."My T";');
    expect((await piped(quoted)).stdout).toContain('My T,a,integer');
    expect((await piped('\\x')).stderr).toContain('unknown command "\\x"');
  });

  test('.summary outlines the code of the last query', async () => {
    const { stdout } = await piped(lines('SELECT max(i % 7) FROM generate_series(1, 9) s(i);', '.summary'));
    expect(stdout).toMatch(/\npipeline 1\n.*function or loop\n/s);
  });

  test('.open changes the database and keeps the mode, and .read runs a script', () =>
    withFolder(async (folder) => {
      const [file, script] = [join(folder, 'my data.sinter'), join(folder, 'fill.sql')];
      await writeFile(script, 'CREATE TABLE t AS SELECT 7 AS x');
      const commands = [`.open '${file}'`, `.read ${script}`, '.open', '.tables', `.open ${file}`, `.open ${file}`];
      expect(await piped(lines('.mode interpreted', ...commands, '.mode', 'TABLE t'))).toEqual(
        succeeded('name,kind,columns', 'interpreted', 'x', '7'),
      );
      await writeFile(script, `.read ${script}`);
      expect((await piped(`.read ${script}`)).stderr).toContain('reads itself');
    }));

  test('.timer names the engine that .mode chose', async () => {
    const { stderr } = await piped(
      lines('.mode compiled', '.timer on', 'SELECT sum(i) FROM generate_series(1, 9) s(i)'),
    );
    expect(stderr).toMatch(/^[\d.]+ ms, compiled \(planning/);
  });

  test('.wat and .bench take the last query, and never repeat a write', async () => {
    const script = [
      'CREATE TABLE t (x INT);',
      'SELECT count(x) FROM t;',
      'INSERT INTO t VALUES (5);',
      '.wat',
      '.bench',
    ];
    const { stdout } = await piped(lines(...script, 'TABLE t'));
    expect(stdout).toMatch(/^count\n0\n.*\(module.*\nrows,compile_ms,.*\nx\n5\n$/s);
  });

  test.for([
    ['.tabels', '.help lists the commands'],
    ['.mode quick', 'one of auto, compiled, interpreted'],
    ['.help me', 'takes no argument'],
    ['.schema t', 'table "t" does not exist'],
    ['.wat', 'no query has run yet'],
    ['.read no-such-file.sql', 'cannot read no-such-file.sql'],
    ['BEGIN;\n.open', 'COMMIT or ROLLBACK first'],
  ])('%j is refused', async ([script, message]) => {
    const { status, stderr } = await piped(script);
    expect([status > 0, stderr]).toEqual([true, expect.stringContaining(message)]);
  });
});
