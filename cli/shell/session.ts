import { resolve } from 'node:path';
import type { Database } from '../../runtime/index.ts';
import { closeDatabase, type DatabaseOptions, openDatabase } from '../database.ts';
import type { OutputFormat } from '../formats/formats.ts';
import { paint } from '../terminal/colours.ts';
import { escapeControls } from '../terminal/control-characters.ts';

/** The options of `sinter shell`. */
export interface ShellOptions extends DatabaseOptions {
  readonly format: OutputFormat;
}

/** What a shell remembers from one entry to the next. */
export class ShellSession {
  db: Database;
  format: OutputFormat;
  /** Whether tables are cut down to suit the terminal. */
  fits: boolean;
  showsTimes = false;
  hasQuit = false;
  /** The latest query that succeeded. */
  lastQuery: string | undefined;
  /** The scripts that `.read` is in the middle of. */
  readonly openScripts = new Set<string>();
  readonly isInteractive: boolean;
  #options: DatabaseOptions;

  private constructor(db: Database, options: ShellOptions, isInteractive: boolean) {
    this.db = db;
    this.format = options.format;
    this.fits = isInteractive && Boolean(process.stdout.isTTY);
    this.isInteractive = isInteractive;
    this.#options = options;
  }

  static async open(options: ShellOptions, isInteractive: boolean): Promise<ShellSession> {
    return new ShellSession(await openDatabase(options), options, isInteractive);
  }

  /** Changes to a database file, or to an empty database in memory. If that fails, the present one stays open. */
  async switchTo(file: string | undefined): Promise<void> {
    if (this.db.inTransaction) throw new Error('a transaction is open: COMMIT or ROLLBACK first');
    const { db: present, readOnly } = this.#options;
    if (file && present && file !== ':memory:' && resolve(file) === resolve(present) && !readOnly) return;
    const options = { ...this.#options, db: file, ssb: undefined, ssbData: undefined };
    const old = this.db;
    const mode = await this.mode();
    this.db = await openDatabase(options);
    this.#options = options;
    this.lastQuery = undefined;
    await this.db.exec(`SET mode = ${mode}`);
    await closeDatabase(old);
  }

  async mode(): Promise<string> {
    return String((await this.db.query('SHOW mode')).rows()[0][0]);
  }

  /** Prints a remark, which is no part of a result. */
  say(text: string): void {
    process.stderr.write(`${paint('faint', escapeControls(text), process.stderr)}\n`);
  }

  close(): Promise<void> {
    return closeDatabase(this.db);
  }
}
