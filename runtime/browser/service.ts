import type { FunctionSignature, ModuleOptions } from '../../frontend/typescript/functions/signature.ts';
import { standInFor } from '../../frontend/typescript/sources.ts';
import { expected } from '../../ir/errors.ts';
import type { FormatDescription } from '../../ir/formats/description.ts';
import { Result, type ResultData } from '../api/results/result.ts';
import type { Connection, PreparedStatement } from '../connection.ts';
import { Database } from '../database.ts';
import type { InsertData } from '../external/insert/data.ts';
import type { FileContents } from '../external/registered.ts';
import type { ExplainOptions, QueryOptions } from '../options.ts';
import type { ParameterValues } from '../statement/binding/parameter-values.ts';
import type { Assets } from './assets.ts';
import { type SentChain, unpackChain } from './chains.ts';
import { setAssets } from './loader.ts';
import type { Handle, Message, SentOptions, Status } from './protocol.ts';

/** A connection as the page can call it: all arguments and results can be copied between threads. */
export class Service {
  readonly #send: (message: Message) => void;
  readonly #controllers = new Map<Handle, AbortController>();
  readonly #statements = new Map<Handle, PreparedStatement>();
  readonly #iterators = new Map<Handle, AsyncIterator<Result>>();
  /** Those of all the database's connections. */
  readonly #services: Map<Handle, Service>;
  readonly #scopes = new Map<Handle, (commits: boolean) => Promise<void>>();
  #opened: Connection | undefined;

  constructor(send: (message: Message) => void, services: Map<Handle, Service>, connection?: Connection) {
    this.#services = services;
    this.#opened = connection;
    this.#send = send;
  }

  status(): Status | undefined {
    if (!this.#opened) return undefined;
    try {
      return { inTransaction: this.#db.inTransaction, memory: this.#db.memoryUsage() };
    } catch {
      // It has closed, and the page keeps what it knew.
      return undefined;
    }
  }

  async open(assets: Assets, path: string | undefined, options: SentOptions): Promise<void> {
    setAssets(assets);
    this.#opened = await Database.open(path, this.#revive(options));
  }

  async connect(handle: Handle): Promise<Status | undefined> {
    return this.#serve(handle, await this.#db.connect());
  }

  /** Begins the transaction of a function that runs on the page. Its calls come under `handle`. */
  async begin(handle: Handle, options: SentOptions): Promise<Status | undefined> {
    const { connection, end } = await this.#db.beginScope(this.#revive(options));
    this.#scopes.set(handle, end);
    return this.#serve(handle, connection);
  }

  async end(handle: Handle, commits: boolean): Promise<void> {
    const end = expected(this.#scopes.get(handle), 'transaction');
    for (const held of [this.#scopes, this.#services]) held.delete(handle);
    await end(commits);
  }

  exec(script: string, parameters: readonly unknown[], options: SentOptions): Promise<void> {
    return this.#db.exec(script, parameters, this.#revive(options));
  }

  backup(path: string, options: SentOptions): Promise<void> {
    return this.#db.backup(path, this.#revive(options));
  }

  query(sql: string, parameters: ParameterValues, options: SentOptions): Promise<ResultData> {
    return this.#db.query(sql, parameters, this.#revive(options)).then(Result.dataOf);
  }

  /** The results of a script or a stream go by the handle of its options. */
  script(script: string, options: SentOptions): Promise<ResultData | undefined> {
    return this.#iterate(options.handle, this.#db.script(script, this.#revive(options)));
  }

  stream(sql: string, parameters: ParameterValues, options: SentOptions): Promise<ResultData | undefined> {
    return this.#iterate(options.handle, this.#db.stream(sql, parameters, this.#revive(options)));
  }

  async next(handle: Handle): Promise<ResultData | undefined> {
    const { done, value } = await expected(this.#iterators.get(handle), 'iterator').next();
    return done ? undefined : Result.dataOf(value);
  }

  async prepare(handle: Handle, sql: string): Promise<number> {
    const statement = await this.#db.prepare(sql);
    this.#statements.set(handle, statement);
    return statement.parameterCount;
  }

  execute(handle: Handle, parameters: ParameterValues, options: SentOptions): Promise<ResultData> {
    const statement = expected(this.#statements.get(handle), 'prepared statement');
    return statement.query(parameters, this.#revive(options)).then(Result.dataOf);
  }

  insert(table: string, data: InsertData, options: SentOptions): Promise<ResultData> {
    return this.#db.insert(table, data, this.#revive(options)).then(Result.dataOf);
  }

  explain(sql: string, options: ExplainOptions): Promise<string | Uint8Array> {
    return this.#db.explain(sql, options);
  }

  queryChain(chain: SentChain, options: SentOptions): Promise<ResultData> {
    return this.#typed(chain).query(this.#revive(options)).then(Result.dataOf);
  }

  streamChain(chain: SentChain, options: SentOptions): Promise<ResultData | undefined> {
    return this.#iterate(options.handle, this.#typed(chain).stream(this.#revive(options)));
  }

  explainChain(chain: SentChain, options: ExplainOptions): Promise<string | Uint8Array> {
    return this.#typed(chain).explain(options);
  }

  /** A function that could not be inlined would fail at every call, so it is refused at once. */
  defineFunction(name: string, signature: FunctionSignature, source: string): Promise<void> {
    return this.#db.defineFunction(name, { ...signature, inline: 'require' }, standInFor(source) as () => null);
  }

  loadFunctions(path: string, options: ModuleOptions): Promise<string[]> {
    return this.#db.loadFunctions(path, options);
  }

  defineFormat(name: string, description: FormatDescription): Promise<void> {
    return this.#db.defineFormat(name, description);
  }

  registerFile(name: string, contents: FileContents): Promise<void> {
    return this.#db.registerFile(name, contents);
  }

  unregisterFile(name: string): Promise<void> {
    return this.#db.unregisterFile(name);
  }

  abort(handle: Handle): void {
    this.#controllers.get(handle)?.abort();
  }

  /** Forgets whatever a handle stands for. */
  async release(handle: Handle): Promise<void> {
    const iterator = this.#iterators.get(handle);
    for (const held of [this.#controllers, this.#statements, this.#iterators]) held.delete(handle);
    await iterator?.return?.();
  }

  close(handle: Handle): Promise<void> {
    return this.#db.close().finally(() => this.#services.delete(handle));
  }

  #serve(handle: Handle, connection: Connection): Status | undefined {
    const service = new Service(this.#send, this.#services, connection);
    this.#services.set(handle, service);
    return service.status();
  }

  get #db(): Connection {
    return expected(this.#opened, 'database');
  }

  #typed(sent: SentChain) {
    return this.#db.from(sent.chain.table).following(unpackChain(sent));
  }

  #iterate(handle: Handle, results: AsyncIterable<Result>): Promise<ResultData | undefined> {
    this.#iterators.set(handle, results[Symbol.asyncIterator]());
    return this.next(handle);
  }

  #revive({ handle, plain, listeners, signal }: SentOptions): QueryOptions {
    const relays = listeners.map((kind) => [kind, (value: never) => this.#send({ kind, handle, value })]);
    const options = { ...plain, ...Object.fromEntries(relays) };
    if (signal === 'none') return options;
    const controller = new AbortController();
    this.#controllers.set(handle, controller);
    if (signal === 'aborted') controller.abort();
    return { ...options, signal: controller.signal };
  }
}
