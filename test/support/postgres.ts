import { PGlite, types } from '@electric-sql/pglite';
import { type Answer, type AnswerCell, exactCell } from '../../ssb/answer.ts';

const asText = (text: string): AnswerCell => text;

const PARSERS: Record<number, (text: string) => AnswerCell> = {
  [types.INT2]: exactCell,
  [types.INT4]: exactCell,
  [types.INT8]: exactCell,
  [types.NUMERIC]: exactCell,
  [types.FLOAT4]: (text) => Math.fround(Number(text)),
  [types.FLOAT8]: Number,
  [types.BYTEA]: asText,
  [types.DATE]: asText,
  [types.TIMESTAMP]: asText,
  [types.TIMESTAMPTZ]: asText,
};

let server: Promise<PGlite> | undefined;

/** PostgreSQL, as PGlite. One server serves all the tests of a worker, so only one of these is open at a time. */
export class Postgres {
  private constructor(private readonly pglite: PGlite) {}

  static async open(): Promise<Postgres> {
    server ??= PGlite.create();
    const postgres = new Postgres(await server);
    await postgres.exec("DROP SCHEMA public CASCADE; CREATE SCHEMA public; SET TIME ZONE 'UTC'");
    return postgres;
  }

  async exec(script: string): Promise<void> {
    await this.pglite.exec(script);
  }

  async answer(sql: string): Promise<Answer> {
    return (await this.pglite.query<AnswerCell[]>(sql, [], { rowMode: 'array', parsers: PARSERS })).rows;
  }

  /** Leaves the server running for the next test. */
  async close(): Promise<void> {}
}
