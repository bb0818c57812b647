import type { RelationalSchemaConfig, SQL, TablesRelationalConfig } from 'drizzle-orm';
import type { PgDialect, PgTransactionConfig } from 'drizzle-orm/pg-core';
import { PgProxyTransaction, PgRemoteSession, type PgRemoteSessionOptions } from 'drizzle-orm/pg-proxy';
import type { Result, Transaction } from '../../index.ts';
import { rowsOf } from './rows.ts';

type Schema = Record<string, unknown>;

/** What all sessions of one Drizzle database share. */
export interface SessionSetup<Tables extends TablesRelationalConfig> extends PgRemoteSessionOptions {
  readonly dialect: PgDialect;
  readonly schema: RelationalSchemaConfig<Tables> | undefined;
}

/** As in PostgreSQL, a text without parameters may hold any number of statements. A migration often does. */
async function run(client: Transaction, sql: string, parameters: unknown[]): Promise<Result | undefined> {
  if (parameters.length > 0 || /^\w[^;]*$/.test(sql)) return client.query(sql, parameters, { exact: true });
  let last: Result | undefined;
  for await (last of client.script(sql, { exact: true }));
  return last;
}

/** Drizzle's session for drivers of one's own, with the transactions that it lacks. */
export class SinterSession<Full extends Schema, Tables extends TablesRelationalConfig> extends PgRemoteSession<
  Full,
  Tables
> {
  readonly #client: Transaction;
  readonly #setup: SessionSetup<Tables>;

  constructor(client: Transaction, setup: SessionSetup<Tables>) {
    super(
      async (sql, parameters, method) => ({
        rows: rowsOf(await run(client, sql, parameters), method === 'all' ? 'arrays' : 'objects'),
      }),
      setup.dialect,
      setup.schema,
      setup,
    );
    this.#client = client;
    this.#setup = setup;
  }

  override all<T>(query: SQL): Promise<T[]> {
    return this.execute(query);
  }

  /** Every transaction is serialisable, so the isolation level has nothing to add. */
  override transaction<T>(
    work: (tx: PgProxyTransaction<Full, Tables>) => Promise<T>,
    config?: PgTransactionConfig,
  ): Promise<T> {
    const { dialect, schema } = this.#setup;
    return this.#client.transaction(
      (client) => work(new SinterTransaction(dialect, new SinterSession<Full, Tables>(client, this.#setup), schema)),
      { readOnly: config?.accessMode === 'read only' },
    );
  }
}

class SinterTransaction<Full extends Schema, Tables extends TablesRelationalConfig> extends PgProxyTransaction<
  Full,
  Tables
> {
  /** A transaction within another is a savepoint. */
  override transaction<T>(work: (tx: PgProxyTransaction<Full, Tables>) => Promise<T>): Promise<T> {
    return this._.session.transaction(work);
  }
}
