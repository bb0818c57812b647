import { DuckDBInstance } from '@duckdb/node-api';
import { Database } from '../../runtime/index.ts';

export const THREADS = 2;

/** Runs a statement on one connection, and gives its rows. */
export type Client = (sql: string, parameters?: (string | number)[]) => Promise<unknown[][]>;

export interface Service {
  connect(): Promise<Client>;
  close(): Promise<void>;
}

export const clientOf =
  (connection: Pick<Database, 'query'>): Client =>
  async (sql, parameters) =>
    (await connection.query(sql, parameters)).rows();

export const ENGINES: Readonly<Record<string, (path: string) => Promise<Service>>> = {
  async Sinter(path) {
    const db = await Database.open(path, { threads: THREADS });
    return { connect: async () => clientOf(await db.connect()), close: () => db.close() };
  },
  async DuckDB(path) {
    const instance = await DuckDBInstance.create(path, { threads: String(THREADS) });
    const connections: { closeSync(): void }[] = [];
    const connect = async (): Promise<Client> => {
      const connection = await instance.connect();
      connections.push(connection);
      return async (sql, parameters) => (await connection.runAndReadAll(sql, parameters)).getRows();
    };
    const close = async () => {
      for (const each of [...connections, instance]) each.closeSync();
    };
    return { connect, close };
  },
};
