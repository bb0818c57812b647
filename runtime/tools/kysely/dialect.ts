import {
  type DatabaseIntrospector,
  type Dialect,
  type DialectAdapter,
  type Driver,
  type Kysely,
  PostgresQueryCompiler,
  type QueryCompiler,
} from 'kysely';
import type { Connection } from '../../index.ts';
import { SinterAdapter } from './adapter.ts';
import { SinterDriver } from './driver.ts';
import { SinterIntrospector } from './introspector.ts';

/** What a {@link SinterDialect} runs on. */
export interface SinterDialectConfig {
  /** An open database, which stays open after `destroy()`; or a function that opens one, which `destroy()` closes. */
  readonly database: Connection | (() => Promise<Connection>);
}

/** Lets Kysely use a Sinter database, in PostgreSQL's SQL. */
export class SinterDialect implements Dialect {
  readonly #database: SinterDialectConfig['database'];

  constructor(config: SinterDialectConfig) {
    if (!config?.database) throw new TypeError('SinterDialect takes { database }, as from Database.open()');
    this.#database = config.database;
  }

  createDriver(): Driver {
    return new SinterDriver(this.#database);
  }

  createQueryCompiler(): QueryCompiler {
    return new PostgresQueryCompiler();
  }

  createAdapter(): DialectAdapter {
    return new SinterAdapter(this.#database);
  }

  createIntrospector(db: Kysely<unknown>): DatabaseIntrospector {
    return new SinterIntrospector(db);
  }
}
