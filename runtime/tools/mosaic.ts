import type { Connection } from '../index.ts';

/** What Mosaic's coordinator sends its queries to. */
export interface SinterConnector {
  query(request: { type: 'arrow'; sql: string }, options?: { signal?: AbortSignal }): Promise<Uint8Array>;
  query(request: { type: 'exec'; sql: string }, options?: { signal?: AbortSignal }): Promise<void>;
  /** Closes its connection. The database stays open. */
  close(): Promise<void>;
}

/** Any other type that is not a list is an enum, which is described by its own name. */
const BUILT_IN =
  'BOOLEAN|(TINY|SMALL|BIG)INT|INTEGER|DECIMAL|REAL|DOUBLE|VARCHAR|BLOB|DATE|TIME(STAMP(TZ)?)?|INTERVAL|UUID|JSONB?|STRUCT|MAP';

/** Mosaic knows a column's type by DuckDB's name for it, and asks whether it can be NULL. */
const described = (sql: string): string => `
  SELECT column_name,
    CASE WHEN column_type !~ '^(${BUILT_IN})($|\\()|]$' THEN 'ENUM'
      ELSE regexp_replace(replace(column_type, 'JSONB', 'JSON'), '^(VARCHAR|TIME|TIMESTAMP|TIMESTAMPTZ)\\(\\d+\\)$', '\\1')
    END AS column_type,
    'YES' AS "null"
  FROM (${sql})`;

/** Lets Mosaic use a Sinter database, through a connection of its own on which `/` divides as it does in DuckDB. */
export function sinterConnector(database: Connection): SinterConnector {
  if (typeof database?.connect !== 'function')
    throw new TypeError('sinterConnector takes a database, as from Database.open()');
  let opened: Promise<Connection> | undefined;
  async function open(): Promise<Connection> {
    const connection = await database.connect();
    await connection.exec('SET integer_division = off');
    return connection;
  }

  function query(request: { type: 'arrow'; sql: string }, options?: { signal?: AbortSignal }): Promise<Uint8Array>;
  function query(request: { type: 'exec'; sql: string }, options?: { signal?: AbortSignal }): Promise<void>;
  async function query(
    { type, sql }: { type: string; sql: string },
    { signal }: { signal?: AbortSignal } = {},
  ): Promise<unknown> {
    opened ??= open();
    const connection = await opened;
    if (type === 'exec') return connection.exec(sql, { signal });
    const result = await connection.query(/^DESC(RIBE)? /.test(sql) ? described(sql) : sql, [], { signal });
    return type === 'json' ? result.objects() : result.toArrow();
  }

  return { query, close: async () => (await opened)?.close() };
}
