import { PGlite } from '@electric-sql/pglite';
import * as orm from 'drizzle-orm';
import type { PgDatabase, PgQueryResultHKT } from 'drizzle-orm/pg-core';
import { drizzle as onPostgres } from 'drizzle-orm/pglite';
import { migrate as migratePostgres } from 'drizzle-orm/pglite/migrator';
import { beforeAll, expect } from 'vitest';
import { drizzle, migrate } from '../../../runtime/tools/drizzle/database.ts';
import { testInBothModes } from '../../support/modes.ts';
import * as schema from './schema.ts';

const { users, posts } = schema;
const { eq, desc, sql } = orm;

/** `drizzle-kit generate` wrote these from `schema.ts`. */
const MIGRATIONS = { migrationsFolder: 'test/tools/drizzle/migrations' };

const AT = new Date('2024-02-29T10:00:00.123Z');

const ADA = {
  name: 'Ada',
  role: 'writer' as const,
  balance: '123456789012345678.90',
  visits: 2n ** 60n,
  score: 0.1,
  born: '1990-01-02',
  seen: AT,
  pause: '1 day 02:00:00',
  tags: ['a "b"', 'c,d', ''],
  settings: { theme: ['dark', 1, null] },
};

/** Uses a database as a program would, and notes all that it is told. */
async function story(db: PgDatabase<PgQueryResultHKT, typeof schema>): Promise<unknown[]> {
  const told: unknown[] = [];
  const note = async (query: PromiseLike<unknown>) => told.push(await query);
  const { token: _, ...columns } = orm.getTableColumns(users);
  await note(
    db
      .insert(users)
      .values([ADA, { name: 'Bo', settings: 'text' }, { name: 'Cy', visits: 3n }])
      .returning(columns),
  );
  await note(
    db
      .select({ real: sql`${1.1}::real` })
      .from(users)
      .limit(1),
  );
  const written = ['x', 'y', 'z'].map((title, at) => ({ author: 1 + (at >> 1), title, written: AT, ratings: [at, 5] }));
  await note(db.insert(posts).values(written).returning());
  await note(
    db
      .select(columns)
      .from(users)
      .where(
        orm.and(
          orm.inArray(users.id, [1, 2]),
          orm.ilike(users.name, 'a%'),
          orm.lte(users.seen, AT),
          eq(users.role, 'writer'),
        ),
      ),
  );
  await note(
    db
      .select({ name: users.name, post: posts })
      .from(users)
      .leftJoin(posts, eq(posts.author, users.id))
      .orderBy(users.id, desc(posts.id))
      .limit(9)
      .offset(1),
  );
  await note(
    db
      .select({ author: posts.author, count: orm.count(), sum: orm.sum(posts.id), last: orm.max(posts.written) })
      .from(posts)
      .groupBy(posts.author)
      .having(orm.gt(orm.count(), 0))
      .orderBy(posts.author),
  );
  await note(db.$count(posts, orm.arrayContains(posts.ratings, [5, 1])));
  await note(db.$count(users, orm.arrayOverlaps(users.tags, ['c,d'])));
  await note(
    db.selectDistinctOn([posts.author], { title: posts.title }).from(posts).orderBy(posts.author, desc(posts.title)),
  );
  await note(
    db.query.users.findMany({
      columns: { token: false },
      orderBy: users.id,
      with: { posts: { orderBy: desc(posts.id), limit: 2, with: { by: { columns: { name: true } } } } },
    }),
  );
  await note(
    db.query.posts.findFirst({
      where: eq(posts.title, 'y'),
      with: { by: { columns: { token: false, balance: false, visits: false } } },
      extras: { loud: sql<string>`upper(${posts.title})`.as('loud') },
    }),
  );
  const byName = db
    .select({ id: users.id })
    .from(users)
    .where(eq(users.name, sql.placeholder('name')))
    .prepare('by_name');
  await note(byName.execute({ name: 'Bo' }));
  await note(
    db
      .insert(users)
      .values({ name: 'Bo', score: 2 })
      .onConflictDoUpdate({ target: users.name, set: { score: sql`excluded.score + 1` } })
      .returning(columns),
  );
  await note(
    db
      .update(posts)
      .set({ title: 'w' })
      .from(users)
      .where(orm.and(eq(users.id, posts.author), eq(users.name, 'Bo')))
      .returning({ id: posts.id }),
  );

  await db.transaction(
    async (tx) => {
      await note(tx.select({ id: users.id }).from(users).where(eq(users.id, 3)).for('update'));
      await tx
        .update(users)
        .set({ balance: sql`${users.balance} + ${5}` })
        .where(eq(users.id, 3));
      const inner = tx.transaction(async (nested) => {
        await nested.delete(posts);
        nested.rollback();
      });
      await expect(inner).rejects.toBeInstanceOf(orm.TransactionRollbackError);
      await note(tx.query.posts.findMany({ columns: { title: true }, orderBy: posts.id }));
    },
    { isolationLevel: 'serializable' },
  );
  const broke = db.transaction(async (tx) => {
    await tx.delete(users).where(eq(users.id, 2));
    await tx.update(users).set({ balance: '-1' });
  });
  await expect(broke).rejects.toMatchObject({ cause: { message: expect.stringContaining('solvent') } });
  await note(db.delete(users).where(eq(users.id, 1)).returning({ name: users.name }));
  await note(db.query.users.findMany({ columns: { balance: true }, orderBy: users.id, with: { posts: true } }));
  return told;
}

let expected: unknown[];

beforeAll(async () => {
  const client = await PGlite.create();
  await client.exec("SET TIME ZONE 'UTC'");
  const db = onPostgres(client, { schema });
  await migratePostgres(db, MIGRATIONS);
  expected = await story(db);
  await client.close();
}, 120_000);

testInBothModes('Drizzle is told what PostgreSQL tells it', async (database) => {
  const db = drizzle(database, { schema });
  await Promise.all([migrate(db, MIGRATIONS), migrate(db, MIGRATIONS)]);
  expect(await story(db)).toEqual(expected);
  expect(await db.execute(sql`SELECT count(*) AS n FROM drizzle.__drizzle_migrations`)).toEqual([{ n: 2 }]);
  expect((await db.update(users).set({ active: false })).affectedRows).toBe(2);
  const reading = db.transaction((tx) => tx.delete(users), { accessMode: 'read only' });
  await expect(reading).rejects.toMatchObject({ cause: { code: 'READ_ONLY' } });
});
