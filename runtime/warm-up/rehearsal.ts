import { Storage } from '../../storage/internal/storage.ts';
import type { Platform } from '../platform/platform.ts';
import { Instance } from '../session/instance.ts';
import { Session } from '../session/session.ts';
import { executeStatement } from '../statement/executor.ts';
import { REHEARSAL_SCRIPT } from './rehearsal-script.ts';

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
  readonly #script = [...REHEARSAL_SCRIPT];

  constructor(platform: Platform) {
    const instance = new Instance(withoutWorkers(platform), new Storage(), { fileAccess: false });
    this.#session = new Session(instance, { mode: 'compiled', threads: 2 });
  }

  /** Runs the next statement, and tells whether another is left. */
  async step(): Promise<boolean> {
    const [session, sql] = [this.#session, this.#script.shift()];
    if (sql === undefined) return false;
    const parsed = await session.instance.parser.statement(sql);
    (await executeStatement(session, { parsed, parameters: [], options: {} })).rows();
    return this.#script.length > 0;
  }
}
