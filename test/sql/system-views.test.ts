import { expect, test } from 'vitest';
import { answerOf, findDifference } from '../../ssb/answer.ts';
import { rowsOf, testInBothModes } from '../support/modes.ts';
import { withComparison } from '../support/oracle.ts';

const SETUP = `
  CREATE SCHEMA shop; CREATE TYPE shop.size AS ENUM ('small', 'large'); CREATE SEQUENCE shop.tickets START 5 INCREMENT 2;
  CREATE TABLE shop.items (id INT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, a TEXT, b VARCHAR(4), size shop.size,
    tags BIGINT[], seen TIMESTAMPTZ(3), day DATE, UNIQUE (a, b));
  CREATE TABLE shop.sales (item INT REFERENCES shop.items ON DELETE CASCADE, b VARCHAR(4), a TEXT,
    total DOUBLE PRECISION CONSTRAINT positive CHECK (total > 0), FOREIGN KEY (b, a) REFERENCES shop.items (b, a) MATCH FULL);
  CREATE INDEX ON shop.sales (item, a); CREATE UNIQUE INDEX one ON shop.sales (total); CREATE VIEW shop.totals AS SELECT total FROM shop.sales`;

const view = (columns: string, name: string, schema: string) =>
  `SELECT ${columns} FROM information_schema.${name} WHERE ${schema}_schema = 'shop'`;

const QUESTIONS = [
  "SELECT schema_name FROM information_schema.schemata WHERE schema_name IN ('shop', 'public', 'pg_catalog')",
  view('table_name', 'views', 'table'),
  view(
    'table_name, column_name, is_nullable, datetime_precision, udt_schema, udt_name, is_identity, identity_generation',
    'columns',
    'table',
  ),
  `${view('sequence_name, data_type, start_value, maximum_value, increment, cycle_option', 'sequences', 'sequence')} AND sequence_name = 'tickets'`,
  `${view('constraint_name, table_name, constraint_type', 'table_constraints', 'table')} AND constraint_name NOT LIKE '%not_null'`,
  view(
    'constraint_name, table_name, column_name, ordinal_position, position_in_unique_constraint',
    'key_column_usage',
    'table',
  ),
  `${view('constraint_name, table_name, column_name', 'constraint_column_usage', 'table')} AND constraint_name NOT LIKE '%not_null'`,
  view(
    'constraint_name, unique_constraint_name, match_option, update_rule, delete_rule',
    'referential_constraints',
    'constraint',
  ),
  `${view('constraint_name', 'check_constraints', 'constraint')} AND check_clause LIKE '%total > %'`,
  "SELECT tablename, indexname, indexdef FROM pg_indexes WHERE schemaname = 'shop'",
  "SELECT tablename, hasindexes FROM pg_catalog.pg_tables WHERE schemaname = 'shop'",
  "SELECT viewname FROM pg_views WHERE pg_views.schemaname = 'shop'",
  `SELECT typname, enumlabel, enumsortorder::INT FROM pg_type t JOIN pg_enum e ON enumtypid = t.oid
    JOIN pg_namespace n ON n.oid = typnamespace WHERE nspname = 'shop'`,
];

test('the system views say what those of PostgreSQL do', () =>
  withComparison('postgres', async (comparison) => {
    await comparison.exec(SETUP);
    try {
      for (const sql of QUESTIONS) {
        const ours = answerOf(await comparison.db.query(sql, [], { exact: true }));
        expect(ours.length, sql).toBeGreaterThan(0);
        expect.soft(findDifference(ours, await comparison.oracle.answer(sql), false), sql).toBeFalsy();
      }
    } finally {
      await comparison.exec('DROP SCHEMA shop CASCADE');
    }
  }));

testInBothModes('they cover attached databases, and give way to a table of their name', async (db) => {
  await db.exec("ATTACH ':memory:' AS other; CREATE TABLE other.t (k INT); CREATE TABLE pg_tables AS SELECT 1 AS k");
  const tables = 'SELECT table_catalog, table_name FROM';
  expect(await rowsOf(db, `${tables} information_schema.tables ORDER BY 1`)).toEqual([
    ['other', 't'],
    ['sinter', 'pg_tables'],
  ]);
  expect(await rowsOf(db, `${tables} other.information_schema.tables`)).toEqual([['other', 't']]);
  expect(await rowsOf(db, 'FROM pg_tables')).toEqual([[1]]);
  await db.exec('USE other');
  expect(await rowsOf(db, 'SELECT tablename FROM pg_tables')).toEqual([['t']]);
});
