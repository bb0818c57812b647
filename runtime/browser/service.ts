import type { FunctionSignature, ModuleOptions } from '../../frontend/typescript/functions/signature.ts';
import { standInFor } from '../../frontend/typescript/sources.ts';
import { expected } from '../../ir/errors.ts';
import type { FormatDescription } from '../../ir/formats/description.ts';
import { Result, type ResultData } from '../api/results/result.ts';
import { Database, type PreparedStatement } from '../database.ts';
import type { InsertData } from '../external/insert-data.ts';
import type { FileContents } from '../external/registered.ts';
import type { ExplainOptions, QueryOptions } from '../options.ts';
import type { ParameterValues } from '../statement/parameter-values.ts';
import type { Assets } from './assets.ts';
import { type SentChain, unpackChain } from './chains.ts';
import { setAssets } from './loader.ts';
import type { Handle, Message, SentOptions, Status } from './protocol.ts';

/** A Database as the page can call it: all arguments and results can be copied between threads. */
export class Service {
  readonly #send: (message: Message) => void;
  readonly #controllers = new Map<Handle, AbortController>();
  readonly #statements = new Map<Handle, PreparedStatement>();
  readonly #iterators = new Map<Handle, AsyncIterator<Result>>();
  #opened: Database | undefined;
  #isClosing = false;

  constructor(send: (message: Message) => void) {
    this.#send = send;
  }

  status(): Status | undefined {
    if (!this.#opened || this.#isClosing) return undefined;
    return { inTransaction: this.#db.inTransaction, memory: this.#db.memoryUsage() };
  }

  async open(assets: Assets, path: string | undefined, options: SentOptions): Promise<void> {
    setAssets(assets);
    this.#opened = await Database.open(path, this.#revive(options));
  }

  exec(script: string, options: SentOptions): Promise<void> {
    return this.#db.exec(script, this.#revive(options));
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

  close(): Promise<void> {
    this.#isClosing = true;
    return this.#db.close();
  }

  get #db(): Database {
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
