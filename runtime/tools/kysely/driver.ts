import {
  CompiledQuery,
  type DatabaseConnection,
  type Driver,
  type QueryResult,
  type TransactionSettings,
} from 'kysely';
import { quoteName } from '../../../frontend/sql/syntax/spelling.ts';
import type { Connection, Result } from '../../index.ts';
import { holdsJson, parsedJson } from '../json.ts';
import { asWritten, holdsReals } from '../reals.ts';

const WRITES = ['InsertQueryNode', 'UpdateQueryNode', 'DeleteQueryNode', 'MergeQueryNode'];

function resultOf<Row>(result: Result, { query }: CompiledQuery): QueryResult<Row> {
  const rows = result.objects<Record<string, unknown>>();
  for (const { name } of result.columns.filter(holdsJson)) for (const row of rows) row[name] = parsedJson(row[name]);
  for (const { name } of result.columns.filter(holdsReals)) for (const row of rows) row[name] = asWritten(row[name]);
  const isWrite = WRITES.includes(query.kind) || result.columns.length === 0 || result.affectedRows > 0;
  return { rows: rows as Row[], ...(isWrite && { numAffectedRows: BigInt(result.affectedRows) }) };
}

class SinterConnection implements DatabaseConnection {
  constructor(readonly connection: Connection) {}

  async executeQuery<Row>(query: CompiledQuery, { signal }: { signal?: AbortSignal } = {}): Promise<QueryResult<Row>> {
    return resultOf(await this.connection.query(query.sql, query.parameters, { signal }), query);
  }

  async *streamQuery<Row>(query: CompiledQuery): AsyncIterableIterator<QueryResult<Row>> {
    for await (const batch of this.connection.stream(query.sql, query.parameters)) yield resultOf(batch, query);
  }
}

async function run(connection: DatabaseConnection, sql: string): Promise<void> {
  await connection.executeQuery(CompiledQuery.raw(sql));
}

/** A pool with no bound, as a connection costs next to nothing. So a read never waits for a transaction. */
export class SinterDriver implements Driver {
  readonly #source: Connection | (() => Promise<Connection>);
  #database: Connection | undefined;
  readonly #all: SinterConnection[] = [];
  readonly #idle: SinterConnection[] = [];

  constructor(source: Connection | (() => Promise<Connection>)) {
    this.#source = source;
  }

  async init(): Promise<void> {
    this.#database = typeof this.#source === 'function' ? await this.#source() : this.#source;
  }

  async acquireConnection(): Promise<DatabaseConnection> {
    if (!this.#database) throw new Error('the driver has been destroyed');
    const idle = this.#idle.pop();
    if (idle) return idle;
    const opened = new SinterConnection(await this.#database.connect());
    this.#all.push(opened);
    return opened;
  }

  async releaseConnection(connection: SinterConnection): Promise<void> {
    this.#idle.push(connection);
  }

  /** Every transaction is serialisable, so the isolation level has nothing to add. */
  beginTransaction(connection: DatabaseConnection, { accessMode }: TransactionSettings): Promise<void> {
    return run(connection, accessMode === 'read only' ? 'BEGIN READ ONLY' : 'BEGIN');
  }

  commitTransaction(connection: DatabaseConnection): Promise<void> {
    return run(connection, 'COMMIT');
  }

  rollbackTransaction(connection: DatabaseConnection): Promise<void> {
    return run(connection, 'ROLLBACK');
  }

  savepoint(connection: DatabaseConnection, name: string): Promise<void> {
    return run(connection, `SAVEPOINT ${quoteName(name)}`);
  }

  rollbackToSavepoint(connection: DatabaseConnection, name: string): Promise<void> {
    return run(connection, `ROLLBACK TO ${quoteName(name)}`);
  }

  releaseSavepoint(connection: DatabaseConnection, name: string): Promise<void> {
    return run(connection, `RELEASE ${quoteName(name)}`);
  }

  async destroy(): Promise<void> {
    const database = this.#database;
    this.#database = undefined;
    this.#idle.length = 0;
    await Promise.all(this.#all.splice(0).map(({ connection }) => connection.close()));
    if (database !== this.#source) await database?.close();
  }
}
