import { expected } from '../../ir/errors.ts';
import { Storage } from '../../storage/internal/storage.ts';
import { Table } from '../../storage/internal/table.ts';
import type { Platform } from '../platform/platform.ts';
import { Instance } from '../session/instance.ts';
import { Session } from '../session/session.ts';
import { executeStatement } from '../statement/executor.ts';
import { FACTS, QUERIES, SET_UP } from './rehearsal-script.ts';

/** A worker that cannot start leaves its morsels to the main thread, which still hands them out as it would to others. */
function withoutWorkers(platform: Platform): Platform {
  const startWorker = () => {
    throw new Error('a rehearsal has no workers');
  };
  return { ...platform, threads: { ...platform.threads, startWorker } };
}

/**
 * Some queries on a small database of their own, whose answers nobody reads. The host runs JavaScript and WebAssembly
 * slowly until it has seen them run, so this readies the parser, the planner and Binaryen for the user's first query.
 *
 * The database stays open: the host would throw optimised code away with the last objects that it was made for.
 */
export class Rehearsal {
  readonly #session: Session;
  readonly #steps = [
    ...SET_UP.map((sql) => () => this.#run(sql)),
    () => this.#multiplyFacts(),
    ...QUERIES.map((sql) => () => this.#run(sql)),
  ];

  constructor(platform: Platform) {
    const instance = new Instance(withoutWorkers(platform), new Storage(), { fileAccess: false });
    this.#session = new Session(instance, { mode: 'compiled', threads: 2 });
  }

  /** Tells whether another is left. */
  async step(): Promise<boolean> {
    await this.#steps.shift()?.();
    return this.#steps.length > 0;
  }

  async #run(sql: string): Promise<void> {
    const parsed = await this.#session.instance.parser.statement(sql);
    (await executeStatement(this.#session, { parsed, parameters: [], options: {} })).rows();
  }

  #multiplyFacts(): Promise<void> {
    return this.#session.write((catalog) => {
      const table = expected(catalog.table(FACTS.table), 'table of facts');
      const groups = Array.from({ length: FACTS.groups }, () => ({ ...table.groups[0] }));
      catalog.putTable(new Table(table.memory, table, groups));
    });
  }
}
