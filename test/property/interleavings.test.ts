import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { randomInts } from '../storage/internal/file/session.ts';
import { withFolder } from '../support/folder.ts';
import { SEED } from './settings.ts';

// Clients move money between accounts, and write each move into a ledger. The model is the list of the moves that
// committed, in the order in which they had the lock. Every read must see the state after some of its first entries.

const [ACCOUNTS, CLIENTS, STEPS] = [4, 5, 25];

const stateAfter = (moves) => {
  const balances = Array(ACCOUNTS).fill(0);
  for (const { from, to, amount } of moves) {
    balances[from] -= amount;
    balances[to] += amount;
  }
  return balances;
};

const STATE = 'SELECT balance, (SELECT count(*) FROM ledger) FROM accounts ORDER BY id';

const BALANCE_WRITES = [
  'UPDATE accounts SET balance = $1 WHERE id = $2',
  'INSERT INTO accounts VALUES ($2, $1) ON CONFLICT (id) DO UPDATE SET balance = excluded.balance',
  'WITH gone AS (DELETE FROM accounts WHERE id = $2 RETURNING id) INSERT INTO accounts SELECT id, $1 FROM gone',
];

test.for([
  ['in memory', 'interpreted'],
  ['in a file', 'interpreted'],
  ['in a file', 'compiled'],
])('random interleavings %s, %s, show no dirty or torn read and lose no update', ([place, mode]) =>
  withFolder(async (folder) => {
    const path = place === 'in a file' ? join(folder, 'a.db') : undefined;
    const db = await Database.open(path, { mode });
    await db.exec(`CREATE TABLE ledger (amount INTEGER);
      CREATE TABLE accounts (id INTEGER PRIMARY KEY, balance INTEGER);
      INSERT INTO accounts SELECT i, 0 FROM generate_series(0, ${ACCOUNTS - 1}) s(i)`);
    const model = [];
    let acknowledged = 0;

    async function check(through, least = acknowledged) {
      const rows = (await through.query(STATE)).rows();
      const seen = rows[0][1];
      expect(seen).toBeGreaterThanOrEqual(least);
      expect(seen).toBeLessThanOrEqual(model.length);
      expect(rows.map(([balance]) => balance)).toEqual(stateAfter(model.slice(0, seen)));
      return seen;
    }

    async function client(random, connection) {
      const dawdle = async () => {
        for (let turns = random(3); turns > 0; turns--) await nextTurn();
      };
      /** Reads, and then writes what it has worked out, as a lost update needs. Returns its place in the model. */
      async function move(tx, commits) {
        const entry = { from: random(ACCOUNTS), to: random(ACCOUNTS), amount: 1 + random(99) };
        await check(tx, model.length);
        for (const [id, change] of [
          [entry.from, -entry.amount],
          [entry.to, entry.amount],
        ]) {
          const [[balance]] = (await tx.query('SELECT balance FROM accounts WHERE id = $1', [id])).rows();
          await dawdle();
          await tx.exec(BALANCE_WRITES[random(BALANCE_WRITES.length)], [balance + change, id]);
        }
        if (random(3) === 0) await tx.exec('SAVEPOINT s; DELETE FROM accounts; ROLLBACK TO s');
        await tx.insert('ledger', [{ amount: entry.amount }]);
        return commits ? model.push(entry) : 0;
      }
      const acknowledge = (place) => {
        acknowledged = Math.max(acknowledged, place);
      };
      const actions = [
        () => check(connection),
        () => check(db),
        () => db.transaction((tx) => move(tx, true)).then(acknowledge),
        () =>
          expect(connection.transaction((tx) => move(tx, false).then(() => Promise.reject('undo')))).rejects.toBe(
            'undo',
          ),
        async () => {
          const commits = random(2) === 0;
          await connection.exec('BEGIN');
          const place = await move(connection, commits);
          await connection.exec(commits ? 'COMMIT' : 'ROLLBACK');
          acknowledge(place);
        },
        () =>
          connection.transaction(
            async (tx) => {
              const first = await check(tx, 0);
              await dawdle();
              expect(await check(tx, 0)).toBe(first);
            },
            { readOnly: true },
          ),
        () => connection.exec(random(4) === 0 ? 'CHECKPOINT' : 'UPDATE accounts SET balance = balance'),
      ];
      for (let step = 0; step < STEPS; step++) await dawdle().then(actions[random(actions.length)]);
    }

    await Promise.all(
      Array.from({ length: CLIENTS }, async (_, at) => client(randomInts(SEED * 100 + at), await db.connect())),
    );
    expect(model.length).toBeGreaterThan(10);
    await check(db, model.length);
    await db.close();
    if (!path) return;
    const again = await Database.open(path);
    await check(again, model.length).finally(() => again.close());
  }),
);
