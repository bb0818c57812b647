import {
  type Assume,
  createTableRelationsHelpers,
  DefaultLogger,
  type DrizzleConfig,
  type ExtractTablesWithRelations,
  extractTablesRelationalConfig,
} from 'drizzle-orm';
import type { MigrationConfig } from 'drizzle-orm/migrator';
import { PgDatabase, PgDialect, type PgQueryResultHKT, type PgSession } from 'drizzle-orm/pg-core';
import type { Transaction } from '../../index.ts';
import { SinterSession } from './session.ts';

type Empty = Record<string, never>;

/** What `execute` gives, and a write without `returning`. */
export interface SinterQueryResult extends PgQueryResultHKT {
  type: Assume<this['row'], Record<string, unknown>>[] & { readonly affectedRows: number };
}

/** A Drizzle database for tables that are declared with `drizzle-orm/pg-core`. */
export type SinterDatabase<Schema extends Record<string, unknown> = Record<string, never>> = PgDatabase<
  SinterQueryResult,
  Schema
> & {
  readonly $client: Transaction;
};

/** Lets Drizzle use a Sinter database, or one connection to it. */
export function drizzle<Schema extends Record<string, unknown> = Record<string, never>>(
  client: Transaction,
  config: DrizzleConfig<Schema> = {},
): SinterDatabase<Schema> {
  if (typeof client?.query !== 'function') throw new TypeError('drizzle takes a database, as from Database.open()');
  const { casing, cache, schema: fullSchema } = config;
  const dialect = new PgDialect({ casing });
  const logger = config.logger === true ? new DefaultLogger() : config.logger || undefined;
  const relational =
    fullSchema &&
    extractTablesRelationalConfig<ExtractTablesWithRelations<Schema>>(fullSchema, createTableRelationsHelpers);
  const schema = fullSchema &&
    relational && { fullSchema, schema: relational.tables, tableNamesMap: relational.tableNamesMap };
  const session = new SinterSession(client, { dialect, schema, logger, cache });
  const db = new PgDatabase<SinterQueryResult, Schema>(dialect, session, schema);
  if (cache) db.$cache = { invalidate: (changed) => cache.onMutate(changed) };
  return Object.assign(db, { $client: client });
}

/** Applies the migrations that `drizzle-kit generate` has written and that are still due: all of them, or none. */
export async function migrate<Schema extends Record<string, unknown>>(
  db: SinterDatabase<Schema>,
  config: MigrationConfig,
): Promise<void> {
  const { readMigrationFiles } = await import('drizzle-orm/migrator');
  const migrations = readMigrationFiles(config);
  // What is due is found within the transaction, so two calls at once cannot both apply it.
  await db.$client.transaction((client) => {
    const dialect = new PgDialect();
    const session = new SinterSession<Empty, Empty>(client, { dialect, schema: undefined });
    return dialect.migrate(migrations, session as PgSession, config);
  });
}
