import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { bytecode } from '../../build/bytecode.ts';
import { Database } from '../../runtime/index.ts';
import { withFolder } from '../support/folder.ts';
import { useInstalledPackage } from '../support/installed.ts';

const installed = useInstalledPackage(bytecode);

const command = (...args: string[]): string[] => [installed.command, ...args];

test('the built command reads standard input, and exits with the status of the script', () => {
  const run = spawnSync(process.execPath, command('query', '--mode', 'compiled', '--format', 'csv'), {
    input: 'SELECT sum(i) FROM generate_series(1, 4) AS s(i); SELECT nothing',
    encoding: 'utf8',
  });
  expect(run).toMatchObject({ status: 1, stdout: 'sum\n10\n', stderr: expect.stringContaining('"nothing"') });
});

test('the stored bytecode is accepted, and `import` and `require` still reach one copy', () => {
  const program = `import vm from 'node:vm';
    import { createRequire } from 'node:module';
    const refusals = new Set();
    vm.Script = class extends vm.Script {
      constructor(...args) {
        super(...args);
        refusals.add(this.cachedDataRejected);
      }
    };
    const { Database } = await import('sinterdb');
    const db = await Database.open();
    const rows = (await db.query('SELECT 6 * 7')).rows();
    console.log(JSON.stringify([rows, [...refusals], createRequire(import.meta.url)('sinterdb').Database === Database]));`;
  const options = { cwd: installed.folder, encoding: 'utf8', env: { ...process.env, NODE_OPTIONS: '' } } as const;
  const run = spawnSync(process.execPath, ['--input-type=module'], { ...options, input: program });
  expect(run).toMatchObject({ stderr: '', stdout: '[[[42]],[false],true]\n' });
});

test('data can be piped in and out, with notices kept apart', () => {
  const script = "COPY (SELECT b FROM '-') TO STDOUT (FORMAT json)";
  const run = spawnSync(process.execPath, command('query', script), {
    input: 'Title\n\na;b\n1;2,5\n',
    encoding: 'utf8',
  });
  expect(run).toMatchObject({ status: 0, stdout: '{"b":2.5}\n', stderr: expect.stringContaining('skipped line 1') });
});

test('a reader that closes the pipe ends it quietly', async () => {
  const child = spawn(
    process.execPath,
    command('query', 'SELECT * FROM generate_series(1, 200000)', '--format', 'csv'),
  );
  child.stdout.once('data', () => child.stdout.destroy());
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'exit')]);
  expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
});

test('an interrupt leaves no generated files behind', () =>
  withFolder(async (folder) => {
    const env = { ...process.env, TMPDIR: folder };
    const child = spawn(process.execPath, command('query', 'SELECT 1', '--ssb', '1'), { env });
    await once(child.stderr, 'data');
    expect(await readdir(folder)).toHaveLength(1);
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
    expect(await readdir(folder)).toEqual([]);
  }));

test.for(['query', 'shell'])(
  'an interrupt cancels a statement of `sinter %s`, and leaves no part of its file',
  (name) =>
    withFolder(async (folder) => {
      const child = spawn(process.execPath, command(name), { cwd: folder });
      child.stdin.end("COPY (SELECT * FROM generate_series(1, 9000000000)) TO 'endless.csv'; SELECT 1");
      await expect.poll(() => readdir(folder), { timeout: 60_000 }).toHaveLength(1);
      child.kill('SIGINT');
      const [stdout, stderr, exit] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
      expect([stdout, stderr, exit, await readdir(folder)]).toEqual(['', '', [null, 'SIGINT'], []]);
    }),
);

test('a writer that is killed loses no acknowledged statement, leaves none in part, and holds no lock', () =>
  withFolder(async (folder) => {
    const query = command('query', '--db', join(folder, 'data.sinter'), '--format', 'ndjson');
    const run = (input: string) => spawnSync(process.execPath, query, { input, encoding: 'utf8' });
    const state = 'SELECT count(*) / 100 AS batches, count(*) % 100 AS rest FROM t;';
    const step = `INSERT INTO t SELECT random() FROM generate_series(1, 100); ${state}`;
    run('CREATE TABLE t (x DOUBLE PRECISION)');
    for (const lines of [1, 30, 90]) {
      const child = spawn(process.execPath, query);
      child.stdin.end(`${step.repeat(6)} CHECKPOINT;`.repeat(300));
      let acknowledged = 0;
      let count = 0;
      for await (const line of createInterface(child.stdout)) {
        acknowledged = JSON.parse(line).batches;
        if (++count !== lines) continue;
        if (lines === 1) {
          child.kill('SIGSTOP');
          expect(run(state)).toMatchObject({ status: 1, stderr: expect.stringContaining('another writer') });
        }
        child.kill('SIGKILL');
      }
      const { batches, rest } = JSON.parse(run(state).stdout);
      expect([Number(batches) >= Number(acknowledged), Number(rest)]).toEqual([true, 0]);
    }
  }));

test('a killed service loses no acknowledged commit of any of its connections', () =>
  withFolder(async (folder) => {
    const path = join(folder, 'data.sinter');
    const program = `const { Database } = require(process.argv[1]);
      Database.open(process.argv[2]).then(async (db) => {
        await db.exec('CREATE TABLE IF NOT EXISTS t (id VARCHAR, part INTEGER)');
        for (let client = 0; client < 4; client++) db.connect().then(async (connection) => {
          for (;;) {
            const id = crypto.randomUUID();
            await connection.transaction(async (tx) => {
              for (const part of [1, 2]) await tx.exec('INSERT INTO t VALUES ($1, $2)', [id, part]);
            });
            console.log(id);
            if (id.startsWith('00')) await connection.exec('CHECKPOINT');
          }
        });
      });`;
    const acknowledged = [];
    for (const lines of [1, 40, 300]) {
      const child = spawn(process.execPath, ['-e', program, join(installed.folder, 'dist/node/index.cjs'), path]);
      const [before, exit] = [acknowledged.length, once(child, 'exit')];
      for await (const id of createInterface(child.stdout))
        if (acknowledged.push(id) === before + lines) child.kill('SIGKILL');
      await exit;
      const query = command(
        'query',
        '--db',
        path,
        '--format',
        'json',
        'SELECT id, sum(part) AS parts FROM t GROUP BY id',
      );
      const stored = JSON.parse(spawnSync(process.execPath, query, { encoding: 'utf8' }).stdout);
      expect(stored.map(({ id }) => id)).toEqual(expect.arrayContaining(acknowledged));
      expect(new Set(stored.map(({ parts }) => Number(parts)))).toEqual(new Set([3]));
    }
  }));

test('a reader follows a writer in another process, and sees only whole commits', () =>
  withFolder(async (folder) => {
    const path = join(folder, 'data.sinter');
    const program = `require(process.argv[1]).Database.open(process.argv[2], { warmUp: false }).then(async (db) => {
        await db.exec('CREATE TABLE t AS SELECT 0 AS round, md5(i::VARCHAR) AS s FROM generate_series(1, 2000) g(i)');
        for (let round = 1; ; round++) {
          if (round === 1) console.log('ready');
          await db.exec('UPDATE t SET round = $1, s = md5(s)', [round]);
          if (round % 5 === 0) await db.exec('CHECKPOINT');
        }
      });`;
    const child = spawn(process.execPath, ['-e', program, join(installed.folder, 'dist/node/index.cjs'), path]);
    const exit = once(child, 'exit');
    try {
      await once(child.stdout, 'data');
      await using reader = await Database.open(path, { readOnly: true, follow: true });
      for (let seen = 0; seen < 40; ) {
        const [[least, most, count]] = (
          await reader.query('SELECT min(round), max(round), count(DISTINCT s) FROM t')
        ).rows();
        expect([least, count, least >= seen]).toEqual([most, 2000, true]);
        seen = least;
      }
    } finally {
      child.kill('SIGKILL');
      await exit;
    }
  }));

const NUMBERS = 'SELECT * FROM generate_series(1, 2000)';

test
  .skipIf(process.platform === 'win32')
  .for([['query', NUMBERS], ['query', `COPY (${NUMBERS}) TO STDOUT`], ['shell'], ['query', '--help']])(
  'output that is cut short fails: %j %j',
  (args) =>
    withFolder(async (cwd) => {
      await writeFile(join(cwd, 'out'), 'x'.repeat(1000));
      const script = ['-c', 'ulimit -f 1; "$@" >> out', 'bash', process.execPath, ...command(...args)];
      expect(spawnSync('bash', script, { cwd, input: NUMBERS, encoding: 'utf8' })).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('"standard output": the file may not grow'),
      });
    }),
);

test.skipIf(process.platform === 'win32').for([
  ['SIGTERM', '', [null, 'SIGTERM']],
  ['SIGHUP', "process.once('SIGHUP', () => process.kill(process.pid, 'SIGHUP'))", [null, 'SIGHUP']],
  [
    'SIGINT',
    "process.on('SIGINT', () => setTimeout(process.exit, 20, 6 + process.listenerCount('SIGINT')))",
    [7, null],
  ],
] as const)(
  'a program that gets %s during COPY TO ends in its own way, and leaves no file',
  ([signal, handler, exit]) =>
    withFolder(async (folder) => {
      const program = `
      import { Database } from 'sinterdb';
      ${handler};
      const db = await Database.open(undefined, { mode: 'interpreted' });
      await db.exec("COPY (SELECT * FROM generate_series(1, 9000000000)) TO '${folder}/endless.csv'");`;
      const child = spawn(process.execPath, ['--input-type=module', '-e', program], { cwd: installed.folder });
      await expect.poll(() => readdir(folder), { timeout: 60_000 }).toHaveLength(1);
      child.kill(signal);
      expect([await once(child, 'exit'), await readdir(folder)]).toEqual([exit, []]);
    }),
);
