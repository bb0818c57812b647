import { SinterError } from '../ir/errors.ts';
import { Connection } from './connection.ts';
import { checkOptions, OPEN_RULES } from './option-rules.ts';
import type { OpenOptions } from './options.ts';
import { hostPlatform } from './platform/host.ts';
import { Instance } from './session/instance.ts';
import { openStorage } from './session/open-storage.ts';
import { Session } from './session/session.ts';
import { REHEARSAL } from './warm-up/shared-rehearsal.ts';

/** A set of tables, and the first connection to them. */
export class Database extends Connection {
  readonly #connected: Set<Connection>;

  private constructor(session: Session, connected = new Set<Connection>()) {
    super(session, connected);
    this.#connected = connected;
  }

  /** Opens a database file, which a writer creates if need be. With no path, opens an empty database in memory. */
  static async open(path?: string, options: OpenOptions = {}): Promise<Database> {
    checkOptions(options, OPEN_RULES);
    if (options.spark && !hostPlatform.openDriver) throw new SinterError('UNSUPPORTED', 'Spark needs Node.js');
    const storage = await openStorage(hostPlatform, path, options);
    const rehearsal = options.warmUp === false ? undefined : REHEARSAL;
    const instance = new Instance(hostPlatform, storage, { ...options, rehearsal });
    return new Database(new Session(instance, { ...options }));
  }

  /** Closes this connection and all others, and lets go of the file. Closing again does nothing. */
  override close(): Promise<void> {
    const closeOthers = async () => {
      while (this.#connected.size > 0) await Promise.allSettled([...this.#connected].map((each) => each.close()));
    };
    // A call of this connection may be waiting for another's transaction, so they start to close at once.
    void closeOthers();
    return this.closeAfter(closeOthers);
  }
}
