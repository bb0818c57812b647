import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { Database } from '../../../runtime/index.ts';
import { withFiles } from './reading.ts';

const copyTo = (path: string, rows = 1) => `COPY (SELECT i FROM generate_series(1, ${rows}) s(i)) TO '${path}'`;
const textOf = (...path: string[]) => fs.readFileSync(join(...path), 'utf8');
const onUnix = test.skipIf(process.platform === 'win32');

afterEach(() => vi.restoreAllMocks());

onUnix('a file keeps its mode, and its owner', () =>
  withFiles({ 'o.csv': 'old' }, async ({ query, folder }) => {
    const path = join(folder, 'o.csv');
    if (process.getuid?.() === 0) fs.chownSync(path, 1234, 5678);
    fs.chmodSync(path, 0o666);
    const { mode, uid, gid } = fs.statSync(path);
    await query(copyTo(path));
    expect([textOf(path), fs.statSync(path)]).toMatchObject(['i\n1\n', { mode, uid, gid }]);
  }),
);

test.for(['', 'ab', 'longer than the new contents'])(
  'hard links to %j see the new contents, and no failed ones',
  (old) =>
    withFiles({ 'o.csv': old }, async ({ query, folder }) => {
      fs.linkSync(join(folder, 'o.csv'), join(folder, 'twin'));
      await expect(query("COPY (SELECT 1 / (i - 3) FROM generate_series(1, 5) i) TO '~/o.csv'")).rejects.toThrow(
        'zero',
      );
      expect(textOf(folder, 'twin')).toBe(old);
      await query(copyTo('~/o.csv'));
      expect([textOf(folder, 'twin'), fs.readdirSync(folder)]).toEqual(['i\n1\n', ['o.csv', 'twin']]);
    }),
);

test('a disk that fills while a linked file grows leaves its old contents', () =>
  withFiles({ 'o.csv': 'old' }, async ({ query, folder }) => {
    fs.linkSync(join(folder, 'o.csv'), join(folder, 'twin'));
    const { writeSync } = fs;
    vi.spyOn(fs, 'writeSync').mockImplementation(((
      file: number,
      bytes: Buffer,
      from: number,
      _: number,
      at: number,
    ) => {
      if (at > 5) throw Object.assign(new Error(), { code: 'ENOSPC' });
      return writeSync(file, bytes, from, 1, at);
    }) as typeof writeSync);
    await expect(query(copyTo('~/o.csv', 9))).rejects.toThrow('the disk is full');
    expect(textOf(folder, 'twin')).toBe('old');
  }));

onUnix('symbolic links stay, whether or not their files exist', () =>
  withFiles({ 'deep/er/old.csv': 'old' }, async ({ query, folder }) => {
    fs.symlinkSync('deep/er', join(folder, 'short'));
    const links = { a: 'short/old.csv', b: 'short/../new.csv', circle: 'circle' };
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, join(folder, name));
    await query(copyTo('~/a'));
    await query(copyTo('~/b', 2));
    await expect(query(copyTo('~/circle'))).rejects.toThrow('circle');
    await expect(query(copyTo('~/none/'))).rejects.toThrow('no such file');
    expect([textOf(folder, 'deep/er/old.csv'), textOf(folder, 'deep/new.csv')]).toEqual(['i\n1\n', 'i\n1\n2\n']);
    expect(Object.keys(links).map((name) => fs.readlinkSync(join(folder, name)))).toEqual(Object.values(links));
  }),
);

onUnix.for(['a', 'r+'])('a descriptor opened with %s is written where it stands', (flags) =>
  withFiles({ log: '' }, async ({ query, folder }) => {
    const descriptor = fs.openSync(join(folder, 'log'), flags);
    fs.symlinkSync(`/dev/fd/${descriptor}`, join(folder, 'link'));
    fs.writeSync(descriptor, 'before\n');
    await query(copyTo(`/dev/fd/${descriptor}`));
    await query(copyTo('~/link', 2));
    fs.writeSync(descriptor, 'after\n');
    fs.closeSync(descriptor);
    expect(textOf(folder, 'log')).toBe('before\ni\n1\ni\n1\n2\nafter\n');
  }),
);

onUnix('a named pipe gets every byte, and the wait for its reader can be cancelled', () =>
  withFiles({}, async ({ db, folder }) => {
    const pipe = join(folder, 'pipe');
    execFileSync('mkfifo', [pipe]);
    const signal = AbortSignal.timeout(30);
    await expect(db.query(copyTo(pipe), [], { signal })).rejects.toMatchObject({ code: 'CANCELLED' });
    const [, text] = await Promise.all([db.query(copyTo(pipe, 40_000)), fs.promises.readFile(pipe, 'utf8')]);
    expect([text.split('\n').length, fs.statSync(pipe).isFIFO()]).toEqual([40_002, true]);
  }),
);

onUnix('the folder of a new database or data file is synced, and a read-only database can export', () =>
  withFiles({}, async ({ folder }) => {
    const synced: string[][] = [];
    vi.spyOn(fs, 'fsyncSync').mockImplementation((descriptor) => {
      if (fs.fstatSync(descriptor).ino === fs.statSync(folder).ino) synced.push(fs.readdirSync(folder));
    });
    await (await Database.open(join(folder, 'db'))).close();
    const db = await Database.open(join(folder, 'db'), { readOnly: true });
    await db.exec(copyTo(join(folder, 'o.csv')));
    await db.close();
    expect(synced).toEqual([['db'], ['db', 'o.csv']]);
  }),
);
