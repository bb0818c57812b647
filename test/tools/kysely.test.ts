import { type Generated, Kysely, type Migration, Migrator, sql } from 'kysely';
import { jsonArrayFrom, jsonObjectFrom } from 'kysely/helpers/postgres';
import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { SinterDialect } from '../../runtime/tools/kysely/dialect.ts';
import { testInBothModes } from '../support/modes.ts';

interface Tables {
  person: { id: Generated<number>; name: string; born: Date | null; profile: { likes: string[] } | null };
  'zoo.pet': { id: Generated<number>; owner: number; name: string; kind: Generated<'cat' | 'dog'> };
}

const MIGRATIONS: Record<string, Migration> = {
  '1-people': {
    up: (db) =>
      db.schema
        .createTable('person')
        .addColumn('id', 'serial', (column) => column.primaryKey())
        .addColumn('name', 'varchar(40)', (column) => column.notNull().unique())
        .addColumn('born', 'timestamptz(3)')
        .addColumn('profile', 'jsonb')
        .execute(),
    down: (db) => db.schema.dropTable('person').execute(),
  },
  '2-pets': {
    async up({ schema }) {
      await schema.createSchema('zoo').execute();
      await schema.createType('zoo.kind').asEnum(['cat', 'dog']).execute();
      await schema
        .createTable('zoo.pet')
        .addColumn('id', 'integer', (column) => column.generatedAlwaysAsIdentity().primaryKey())
        .addColumn('owner', 'integer', (column) => column.references('person.id').onDelete('cascade').notNull())
        .addColumn('name', 'text')
        .addColumn('kind', sql`zoo.kind`, (column) => column.defaultTo('cat'))
        .addCheckConstraint('named', sql`name <> ''`)
        .execute();
      await schema.createIndex('pet_owner').on('zoo.pet').column('owner').execute();
      await schema
        .alterTable('zoo.pet')
        .alterColumn('name', (column) => column.setNotNull())
        .execute();
      await schema.createView('names').as(sql`SELECT name FROM zoo.pet`).execute();
    },
    down: ({ schema }) => schema.dropSchema('zoo').cascade().execute(),
  },
};

const migratorOf = (db: Kysely<Tables>, migrations = MIGRATIONS, migrationTableSchema?: string) =>
  new Migrator({ db, migrationTableSchema, provider: { getMigrations: async () => migrations } });

async function migrated(database: Database): Promise<Kysely<Tables>> {
  const db = new Kysely<Tables>({ dialect: new SinterDialect({ database }) });
  expect((await migratorOf(db).migrateToLatest()).error).toBeUndefined();
  return db;
}

test('migrations run once, go down again, and leave nothing if they fail', async () => {
  const db = new Kysely<Tables>({ dialect: new SinterDialect({ database: () => Database.open() }) });
  const migrator = migratorOf(db, MIGRATIONS, 'history');
  const outcomes = await Promise.all([migrator.migrateToLatest(), migrator.migrateToLatest()]);
  expect(outcomes.map(({ error, results }) => error ?? results?.length).sort()).toEqual([0, 2]);
  expect(await db.introspection.getSchemas()).toEqual(expect.arrayContaining([{ name: 'zoo' }, { name: 'history' }]));
  const tables = await db.introspection.getTables();
  expect(tables.map(({ schema, name, isView }) => [schema, name, isView])).toEqual([
    ['public', 'names', true],
    ['public', 'person', false],
    ['zoo', 'pet', false],
  ]);
  expect(tables.slice(1).flatMap(({ columns }) => columns.map(Object.values))).toEqual([
    ['id', 'int4', 'pg_catalog', false, true, true],
    ['name', 'varchar', 'pg_catalog', false, false, false],
    ['born', 'timestamptz', 'pg_catalog', true, false, false],
    ['profile', 'jsonb', 'pg_catalog', true, false, false],
    ['id', 'int4', 'pg_catalog', false, false, true],
    ['owner', 'int4', 'pg_catalog', false, false, false],
    ['name', 'text', 'pg_catalog', false, false, false],
    ['kind', 'kind', 'zoo', true, true, false],
  ]);
  expect((await migrator.migrateDown()).error).toBeUndefined();
  const failing = {
    ...MIGRATIONS,
    '3-wrong': { up: (each) => each.schema.dropTable('missing').execute() } satisfies Migration,
  };
  expect((await migratorOf(db, failing, 'history').migrateToLatest()).error).toMatchObject({ code: 'UNDEFINED_TABLE' });
  expect((await db.introspection.getTables()).map(({ name }) => name)).toEqual(['person']);
  expect((await migrator.migrateToLatest()).error).toBeUndefined();
  await db.destroy();
});

testInBothModes('queries and writes', async (database) => {
  const db = await migrated(database);
  const ada = { name: 'Ada', born: new Date('1990-01-02T03:04:05.678Z'), profile: { likes: ['tea'] } };
  expect(
    await db
      .insertInto('person')
      .values([ada, { name: 'Bo' }])
      .returningAll()
      .execute(),
  ).toEqual([
    { id: 1, ...ada },
    { id: 2, name: 'Bo', born: null, profile: null },
  ]);
  const pets = [
    { owner: 1, name: 'Tom' },
    { owner: 1, name: 'Rex', kind: 'dog' as const },
  ];
  expect((await db.insertInto('zoo.pet').values(pets).executeTakeFirst()).numInsertedOrUpdatedRows).toBe(2n);
  const people = await db
    .selectFrom('person')
    .select((eb) => {
      const own = eb
        .selectFrom('zoo.pet')
        .select(['zoo.pet.name', 'kind'])
        .whereRef('owner', '=', 'person.id')
        .orderBy('zoo.pet.name');
      return ['name', jsonArrayFrom(own).as('pets'), jsonObjectFrom(own.limit(1)).as('first')];
    })
    .where('id', 'in', [1, 2])
    .where('name', 'ilike', '%')
    .orderBy('id')
    .limit(5)
    .offset(0)
    .execute();
  const [rex, tom] = [
    { name: 'Rex', kind: 'dog' },
    { name: 'Tom', kind: 'cat' },
  ];
  expect(people).toEqual([
    { name: 'Ada', pets: [rex, tom], first: rex },
    { name: 'Bo', pets: [], first: null },
  ]);

  const upsert = db.insertInto('person').values({ name: 'Bo', born: ada.born });
  await upsert.onConflict((on) => on.column('name').doUpdateSet((eb) => ({ born: eb.ref('excluded.born') }))).execute();
  await upsert.onConflict((on) => on.constraint('person_name_key').doNothing()).execute();
  const merge = db.mergeInto('zoo.pet as pet').using('person', 'person.id', 'pet.owner').whenMatched();
  expect((await merge.thenUpdateSet({ kind: 'dog' }).executeTakeFirst()).numChangedRows).toBe(2n);
  expect(
    (await db.updateTable('person').set({ name: 'Cy' }).where('id', '=', 7).executeTakeFirst()).numUpdatedRows,
  ).toBe(0n);
  expect((await db.deleteFrom('person').where('id', '=', 1).executeTakeFirst()).numDeletedRows).toBe(1n);
  const streamed = [];
  for await (const row of db.selectFrom('person').select(['name', 'born']).stream()) streamed.push(row);
  expect(streamed).toEqual([{ name: 'Bo', born: ada.born }]);
  await expect(db.insertInto('zoo.pet').values(pets).execute()).rejects.toMatchObject({ code: 'CONSTRAINT_VIOLATION' });
  await db.destroy();
  expect((await database.query('FROM zoo.pet')).rowCount).toBe(0);
});

test('overlapping transactions keep apart', async () => {
  await using database = await Database.open();
  const db = await migrated(database);
  const add = (name: string) =>
    db
      .transaction()
      .setIsolationLevel('serializable')
      .execute(async (tx) => {
        await tx.selectFrom('person').selectAll().forUpdate().execute();
        await tx.insertInto('person').values({ name }).execute();
        expect(await db.selectFrom('person').selectAll().where('name', '=', name).execute()).toEqual([]);
        if (name === 'b') throw new Error('undone');
      });
  const outcomes = await Promise.allSettled(['a', 'b', 'c'].map(add));
  expect(outcomes).toMatchObject([{ status: 'fulfilled' }, { reason: { message: 'undone' } }, { status: 'fulfilled' }]);
  const tx = await (await db.startTransaction().execute()).savepoint('before').execute();
  await tx.deleteFrom('person').execute();
  await (await tx.rollbackToSavepoint('before').execute()).releaseSavepoint('before').execute();
  await tx.commit().execute();
  const reading = db.transaction().setAccessMode('read only');
  await expect(reading.execute((each) => each.deleteFrom('person').execute())).rejects.toMatchObject({
    code: 'READ_ONLY',
  });
  expect(await db.selectFrom('person').select('name').orderBy('name').execute()).toEqual([
    { name: 'a' },
    { name: 'c' },
  ]);
});

test('a REAL comes back as it was written', async () => {
  const db = new Kysely({ dialect: new SinterDialect({ database: () => Database.open() }) });
  const { rows } = await sql`SELECT ${1.1}::real AS one, ARRAY[0.1, NULL]::real[] AS some`.execute(db);
  expect(rows).toEqual([{ one: 1.1, some: [0.1, null] }]);
  await db.destroy();
});
