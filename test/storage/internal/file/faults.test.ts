import { beforeAll, expect, test } from 'vitest';
import { SEED } from '../../../property/settings.ts';
import { listOf } from '../../tables.ts';
import { HISTORY } from './history.ts';
import { FileSession, randomInts } from './session.ts';
import { SimulatedFile } from './simulated-file.ts';

/** The contents before the history, and after each of its steps. */
const states: string[] = [];
let changes: number[];

beforeAll(async () => {
  const file = new SimulatedFile();
  const session = new FileSession(file);
  states.push(session.dump());
  for (const script of HISTORY) states.push(await session.run(script).then(() => session.dump()));
  changes = listOf(file.changes, (change) => change);
});

/** Runs the history from a step on until one fails, and returns the number of that step. */
async function runFrom(session: FileSession, first: number): Promise<number> {
  for (let step = first; step < HISTORY.length; step++) {
    try {
      await session.run(HISTORY[step]);
    } catch (error) {
      expect(error).toMatchObject({ name: 'SinterError', code: 'IO_ERROR' });
      return step;
    }
  }
  return HISTORY.length;
}

const stepOf = (bytes: Uint8Array, from = 0): number =>
  states.indexOf(new FileSession(new SimulatedFile(bytes)).dump(), from);

test('a write or sync that fails once fails its statement alone, which can be run again', async () => {
  for (const change of changes) {
    const file = new SimulatedFile();
    file.fails = (each) => each === change;
    const session = new FileSession(file);
    const failed = await runFrom(session, 0);
    expect(session.dump() === states[failed], `in memory, change ${change}`).toBe(true);
    for (const bytes of [file.bytes, file.afterPowerCut(() => false)]) {
      expect(stepOf(bytes, failed), `in the file, change ${change}`).toBe(failed);
    }
    expect(await runFrom(session, failed)).toBe(HISTORY.length);
    expect(stepOf(file.afterPowerCut(() => false))).toBe(HISTORY.length);
  }
});

test('a crash or power cut at each write and sync loses no acknowledged statement, and leaves none in part', async () => {
  const random = randomInts(SEED);
  for (const change of changes) {
    const file = new SimulatedFile();
    // These are of the moment when the change is half done, before anything is undone.
    let images: Uint8Array[] = [];
    file.fails = (each) => {
      if (each === change + 1) images = imagesOf(file, random);
      return each >= change;
    };
    const acknowledged = await runFrom(new FileSession(file), 0);
    for (const bytes of [...images, file.bytes]) {
      expect([acknowledged, acknowledged + 1], `change ${change}`).toContain(stepOf(bytes, acknowledged));
    }
    const recovered = new SimulatedFile(file.afterPowerCut(() => random(8) > 0));
    expect(await runFrom(new FileSession(recovered), stepOf(recovered.bytes, acknowledged))).toBe(HISTORY.length);
    expect(stepOf(recovered.bytes)).toBe(HISTORY.length);
  }
});

function imagesOf(file: SimulatedFile, random: (bound: number) => number): Uint8Array[] {
  return [file.bytes.slice(), file.afterPowerCut(() => false), file.afterPowerCut(() => random(4) > 0)];
}

test('a commit whose outcome is unknown stops writes, but not reads', async () => {
  const file = new SimulatedFile();
  const session = new FileSession(file);
  await session.run('CREATE TABLE t AS SELECT 1 AS x');
  file.fails = () => true;
  await expect(session.run('DROP TABLE t')).rejects.toThrow('open the database again');
  file.fails = () => false;
  await expect(session.run('INSERT INTO t VALUES (2)')).rejects.toThrow('open the database again');
  expect(await session.run('SELECT x FROM t')).toEqual([[1]]);
});

test('a full disk fails a load that is being written out, and keeps the rest', async () => {
  const file = new SimulatedFile();
  const session = new FileSession(file, 2 ** 21);
  await session.run('CREATE TABLE t AS SELECT 0.5::DOUBLE AS x');
  const [before, size] = [session.dump(), file.size()];
  file.fails = () => file.size() > size + 2 ** 20;
  const insert = 'INSERT INTO t SELECT random() FROM generate_series(1, 65536);';
  await expect(session.run(`BEGIN; ${insert.repeat(12)}`)).rejects.toMatchObject({ code: 'IO_ERROR' });
  file.fails = () => false;
  await session.run('ROLLBACK');
  expect([session.dump(), file.size()]).toEqual([before, size]);
  expect(new FileSession(new SimulatedFile(file.bytes)).dump()).toBe(before);
});
