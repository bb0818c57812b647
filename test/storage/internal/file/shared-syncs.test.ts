import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Connection } from '../../../../runtime/connection.ts';
import { SEED } from '../../../property/settings.ts';
import { FileSession, randomInts } from './session.ts';
import { SimulatedFile } from './simulated-file.ts';

/** A disk whose syncs take some turns of the event loop, in which other connections go on. */
class SlowFile extends SimulatedFile {
  syncs = 0;

  async syncInBackground() {
    this.syncs++;
    const finish = this.beginSync();
    for (let turn = 0; turn < 3; turn++) await nextTurn();
    finish();
  }
}

const [CLIENTS, ROUNDS] = [3, 4];

/** Each commit puts its number into two tables. Gives the outcome of each. */
async function serve(file) {
  const db = new Connection(new FileSession(file), new Set());
  const outcomes = new Map();
  const note = (id, commit) =>
    commit.then(
      () => outcomes.set(id, 'done'),
      ({ code }) => outcomes.set(id, code),
    );
  const client = async (connection, at) => {
    for (let round = 0; round < ROUNDS; round++) {
      const id = round * CLIENTS + at;
      const inserts = `INSERT INTO a VALUES (${id}); INSERT INTO b VALUES (${id})`;
      await note(
        id,
        at === 0 ? connection.exec(`BEGIN; ${inserts}; COMMIT`) : db.transaction((tx) => tx.exec(inserts)),
      );
      if (id === CLIENTS + 1) await connection.exec('CHECKPOINT').catch(() => {});
    }
  };
  await Promise.all(Array.from({ length: CLIENTS }, async (_, at) => client(await db.connect(), at)));
  const having = (wanted) =>
    [...outcomes].flatMap(([id, outcome]) => (wanted(outcome) ? id : [])).sort((a, b) => a - b);
  expect(having((outcome) => outcome !== 'done' && outcome !== 'IO_ERROR')).toEqual([]);
  return {
    acknowledged: having((outcome) => outcome === 'done'),
    visible: await idsIn((sql) => db.query(sql).then((result) => result.rows())),
  };
}

async function idsIn(run) {
  const [a, b] = [await run('SELECT id FROM a ORDER BY 1'), await run('SELECT id FROM b ORDER BY 1')];
  expect(a).toEqual(b);
  return a.flat();
}

function storedIn(bytes) {
  const session = new FileSession(new SimulatedFile(bytes));
  return idsIn((sql) => session.run(sql));
}

async function prepared() {
  const file = new SimulatedFile();
  await new FileSession(file).run('CREATE TABLE a (id INTEGER); CREATE TABLE b (id INTEGER)');
  const trial = new SlowFile(file.bytes);
  const { acknowledged } = await serve(trial);
  expect(acknowledged).toHaveLength(CLIENTS * ROUNDS);
  return { bytes: file.bytes, changes: [...Array(trial.changes).keys()] };
}

test('commits that arrive together share a sync, also on one connection, whose next read sees them all', async () => {
  const file = new SlowFile();
  const db = new Connection(new FileSession(file), new Set());
  await db.exec('CREATE TABLE a (id INTEGER)');
  const before = file.syncs;
  const writes = Array.from({ length: 40 }, (_, id) => db.exec('INSERT INTO a VALUES ($1)', [id]));
  expect((await db.query('SELECT count(*) FROM a')).rows()).toEqual([[40]]);
  await Promise.all(writes);
  expect(file.syncs - before).toBeLessThan(20);
  expect(
    await new FileSession(new SimulatedFile(file.afterPowerCut(() => false))).run('SELECT count(*) FROM a'),
  ).toEqual([[40]]);
});

test('a reader sees no commit before it is durable', async () => {
  const file = new SlowFile();
  const db = new Connection(new FileSession(file), new Set());
  const reader = await db.connect();
  await db.exec('CREATE TABLE a (id INTEGER)');
  let seen = [];
  file.syncInBackground = async () => {
    seen = (await reader.query('SELECT count(*) FROM a')).rows();
  };
  await db.exec('INSERT INTO a VALUES (1)');
  expect([seen, (await reader.query('SELECT count(*) FROM a')).rows()]).toEqual([[[0]], [[1]]]);
});

test('after one failed write or sync, just the acknowledged commits are there', async () => {
  const { bytes, changes } = await prepared();
  for (const change of changes) {
    const file = new SlowFile(bytes);
    file.fails = (each) => each === change;
    const { acknowledged, visible } = await serve(file);
    const stored = [await storedIn(file.bytes), await storedIn(file.afterPowerCut(() => false))];
    expect([visible, ...stored], `change ${change}`).toEqual(Array(3).fill(acknowledged));
  }
});

test('a power cut at each write and sync loses no acknowledged commit, and leaves none in part', async () => {
  const { bytes, changes } = await prepared();
  const random = randomInts(SEED);
  for (const change of changes) {
    const file = new SlowFile(bytes);
    file.fails = (each) => each >= change;
    const { acknowledged } = await serve(file);
    for (const image of [file.bytes, file.afterPowerCut(() => false), file.afterPowerCut(() => random(4) > 0)])
      expect(await storedIn(image), `change ${change}`).toEqual(expect.arrayContaining(acknowledged));
  }
});
