import type { FunctionSignature, Implementation, ModuleOptions } from '../frontend/typescript/functions/signature.ts';
import { kindOf } from '../ir/formats/defined.ts';
import type { FormatDescription } from '../ir/formats/description.ts';
import { checkDefinition } from '../ir/formats/validation/definition.ts';
import type { ExplainFormat } from '../ir/statement.ts';
import { type ExecArguments, execArguments } from './api/exec-arguments.ts';
import type { Result } from './api/results/result.ts';
import type { Value } from './api/results/values.ts';
import { checkTransaction, inScope } from './api/transaction.ts';
import { chained } from './api/typescript/chains.ts';
import { type ChainRunner, TypedQuery } from './api/typescript/typed-query.ts';
import { type InsertData, sourceOfData } from './external/insert/data.ts';
import { blobOf, type FileContents } from './external/registered.ts';
import { checkOptions, SIGNAL_RULES } from './option-rules.ts';
import type { ExplainOptions, QueryOptions, TransactionOptions } from './options.ts';
import { hostPlatform } from './platform/host.ts';
import { backUp } from './session/backup.ts';
import { checkWritable } from './session/instance.ts';
import { type Scope, Scopes } from './session/scopes.ts';
import { type Call, Session } from './session/session.ts';
import type { StatementCall } from './statement/binding/call-binding.ts';
import { type ParameterValues, snapshot } from './statement/binding/parameter-values.ts';
import type { Parser } from './statement/binding/parser.ts';
import {
  executeScript,
  executeStatement,
  explainStatement,
  insertData,
  streamStatement,
} from './statement/executor.ts';

declare global {
  // A program that has no use for `await using` need not name the library that declares this.
  interface SymbolConstructor {
    readonly asyncDispose: unique symbol;
  }
}

/** Gives a call's statement, when the call's turn has come. */
type StatementSource = (parser: Parser) => StatementCall['parsed'] | Promise<StatementCall['parsed']>;

/** A statement that is parsed once. Each execution sees the tables as they then are. */
export interface PreparedStatement<Row = Record<string, Value>> {
  /** How many values `query` takes. */
  readonly parameterCount: number;
  query(parameters?: ParameterValues, options?: QueryOptions): Promise<Result<Row>>;
}

/** How much memory a database takes. */
export interface MemoryUsage {
  /** The compressed segments that are in memory, with their dictionaries and bitmaps. */
  readonly tableBytes: number;
}

/** What the function of `transaction` makes its calls through. */
export type Transaction = Omit<Connection, 'beginScope' | 'connect' | 'close' | typeof Symbol.asyncDispose>;

/**
 * One line of calls to a database, with settings, temporary tables and a transaction of its own. Calls may overlap, and
 * act as if they ran one at a time in the order in which they were made: a query takes a snapshot when its turn comes,
 * and then runs on beside the calls after it.
 */
export class Connection {
  readonly #session: Session;
  readonly #scopes: Scopes;
  /** Those that `connect` has given for this database, and that are still open. */
  readonly #connected: Set<Connection>;
  readonly #chains: ChainRunner = {
    query: (chain, options) => this.#execute(() => chained(chain), [], options),
    stream: (chain, options) => this.#stream(() => chained(chain), [], options),
    explain: (chain, options) => this.#explain(() => chained(chain), options),
  };

  /** @internal */
  constructor(session: Session, connected: Set<Connection>, scopes = new Scopes(session)) {
    this.#session = session;
    this.#scopes = scopes;
    this.#connected = connected;
  }

  /** Opens another connection to the same database, with the settings that this was opened with. */
  connect(): Promise<Connection> {
    return this.#enqueue((instance) => {
      const connection = new Connection(new Session(instance, this.#session.options), this.#connected);
      this.#connected.add(connection);
      return connection;
    });
  }

  /**
   * Runs a function in a transaction, which commits if the function resolves, and rolls back if it throws. Only the
   * calls that go through its argument belong to it. Inside another transaction it is a savepoint.
   */
  async transaction<T>(
    work: (transaction: Transaction) => T | Promise<T>,
    options: TransactionOptions = {},
  ): Promise<T> {
    checkTransaction(work, options);
    const { connection, end } = await this.beginScope(options);
    const { callers } = hostPlatform;
    if (!callers) return inScope(() => work(connection), end);
    return inScope(
      () => callers.run(connection.#session, () => callers.run(connection.#scopes, () => work(connection))),
      end,
    );
  }

  /** @internal */
  async beginScope(options: TransactionOptions): Promise<{ connection: Connection; end: Scope['end'] }> {
    const { session, scopes, end } = await this.#scopes.begin(options);
    return { connection: new Connection(session, this.#connected, scopes), end };
  }

  /** Whether `BEGIN` has run, and neither `COMMIT` nor `ROLLBACK` since. */
  get inTransaction(): boolean {
    return this.#session.inTransaction;
  }

  /** Runs a script with the values of `$1`, `$2` and so on, which all its statements share. */
  exec(script: string, parameters: readonly unknown[], options?: QueryOptions): Promise<void>;
  /**
   * Runs statements in order and discards their rows. The first error ends the script. Those before it stay done,
   * except that a transaction which the script began is rolled back.
   */
  exec(script: string, options?: QueryOptions): Promise<void>;
  exec(script: string, ...rest: ExecArguments): Promise<void> {
    const [given, options] = execArguments(rest);
    const parameters = snapshot(given) as typeof given;
    return this.#enqueue(
      (_, endTurn) => executeScript(this.#session, script, options, { parameters, endTurn }),
      options,
    );
  }

  /** Like `exec`, but yields each statement's result, and runs the next only when that is asked for. */
  async *script(script: string, options: QueryOptions = {}): AsyncIterable<Result> {
    for (const parsed of await this.#enqueue(({ parser }) => parser.script(script))) {
      yield await this.#execute(() => parsed, [], options);
    }
  }

  /** Runs one statement, with the values of `$1`, `$2` and so on in an array, or those of `$name` in an object. */
  query<Row = Record<string, Value>>(
    sql: string,
    parameters?: ParameterValues,
    options?: QueryOptions,
  ): Promise<Result<Row>>;
  query(sql: string, parameters: ParameterValues = [], options: QueryOptions = {}): Promise<Result<unknown>> {
    return this.#execute((parser) => parser.statement(sql), parameters, options);
  }

  /**
   * Like `query`, but yields the result in batches, and works only while one is being asked for. Its turn comes with
   * the first. Leaving the loop early stops the query.
   */
  stream<Row = Record<string, Value>>(
    sql: string,
    parameters?: ParameterValues,
    options?: QueryOptions,
  ): AsyncIterable<Result<Row>>;
  stream(sql: string, parameters: ParameterValues = [], options: QueryOptions = {}): AsyncIterable<Result<unknown>> {
    return this.#stream((parser) => parser.statement(sql), snapshot(parameters), options);
  }

  /** Parses one statement for repeated use. */
  prepare<Row = Record<string, Value>>(sql: string): Promise<PreparedStatement<Row>>;
  async prepare(sql: string): Promise<PreparedStatement> {
    const parsed = { ...(await this.#enqueue(({ parser }) => parser.statement(sql))), parseMs: 0 };
    return {
      parameterCount: parsed.statement.parameterCount,
      query: (parameters = [], options = {}) => this.#execute(() => parsed, parameters, options),
    };
  }

  /** Starts a typed query on a table or view, whose rows are said to be `Row`s. */
  from<Row = Record<string, Value>>(table: string): TypedQuery<Row> {
    return new TypedQuery(this.#chains, { table, clauses: [] });
  }

  /** Lets SQL call a JavaScript function, which becomes part of the query's own code if it can. */
  defineFunction<const Signature extends FunctionSignature>(
    name: string,
    signature: Signature,
    implementation: NoInfer<Implementation<Signature>>,
  ): Promise<void> {
    return this.#enqueue(({ functions }) => functions.define(name, signature, implementation));
  }

  /** Runs a TypeScript module, defines each function that it exports, and gives their names. */
  loadFunctions(path: string, options: ModuleOptions = {}): Promise<string[]> {
    return this.#enqueue(({ functions, platform }) => functions.load(path, options, platform));
  }

  /**
   * Lets `COMPRESSION` name a format that is composed of modules. It is a write: the format is kept in the database, and
   * belongs to the open transaction. Columns that use an earlier format of this name keep that one.
   */
  async defineFormat(name: string, description: FormatDescription): Promise<void> {
    const kind = kindOf(checkDefinition(name, description));
    return this.#enqueue((instance) => {
      checkWritable(instance);
      return this.#session.write((draft) => draft.putFormat(kind));
    });
  }

  /** Adds rows to a table, matching columns by name. A table that does not exist is created. */
  async insert(table: string, data: InsertData, options: QueryOptions = {}): Promise<Result> {
    const source = sourceOfData(data);
    return this.#enqueue((_, endTurn) => insertData(this.#session, table, source, options, endTurn), options);
  }

  /** Lets SQL read a `File`, a `Blob` or bytes as the file of this name, in place of any other that has it. */
  async registerFile(name: string, contents: FileContents): Promise<void> {
    const blob = blobOf(contents);
    return this.#enqueue(({ registeredFiles }) => registeredFiles.add(name, blob));
  }

  /** Forgets a registered file, if there is one of this name. */
  unregisterFile(name: string): Promise<void> {
    return this.#enqueue(({ registeredFiles }) => registeredFiles.remove(name));
  }

  /** Shows a statement's query at one stage of its compilation, without running it. */
  explain(sql: string, options: { readonly format: 'wasm' }): Promise<Uint8Array>;
  explain(sql: string, options?: { readonly format?: ExplainFormat }): Promise<string>;
  explain(sql: string, options?: ExplainOptions): Promise<string | Uint8Array>;
  explain(sql: string, options: ExplainOptions = {}): Promise<string | Uint8Array> {
    return this.#explain((parser) => parser.statement(sql), options);
  }

  /** The memory in use now. */
  memoryUsage(): MemoryUsage {
    return { tableBytes: this.#session.instance.memory.usedBytes };
  }

  /**
   * Writes the committed tables, as they are when its turn comes, to a new database file. Reads and writes go on
   * meanwhile. The file appears only when it is whole.
   */
  async backup(path: string, options: Pick<QueryOptions, 'signal'> = {}): Promise<void> {
    checkOptions(options, SIGNAL_RULES);
    return this.#enqueue((_, endTurn) => backUp(this.#session, path, options.signal, endTurn), options);
  }

  /**
   * Waits for the calls made so far, ends unfinished streams, rolls back an open transaction, and drops the temporary
   * tables. Closing again does nothing.
   */
  close(): Promise<void> {
    return this.closeAfter(async () => {}).finally(() => this.#connected.delete(this));
  }

  /** Closes, at the end of the block of an `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  protected closeAfter(others: () => Promise<unknown>): Promise<void> {
    return this.#session.close(() => Promise.all([this.#scopes.settle(), others()]));
  }

  #enqueue<T>(call: Call<T>, options?: QueryOptions): Promise<T> {
    return this.#session.enqueue(this.#scopes.watched(call), options);
  }

  #execute(source: StatementSource, given: ParameterValues, options: QueryOptions): Promise<Result> {
    const parameters = snapshot(given);
    return this.#enqueue(
      async ({ parser }, endTurn) =>
        executeStatement(this.#session, { parsed: await source(parser), parameters, options, endTurn }),
      options,
    );
  }

  #stream(source: StatementSource, parameters: ParameterValues, options: QueryOptions): AsyncIterable<Result> {
    return this.#session.streams.open(
      async ({ parser }, endTurn) =>
        streamStatement(this.#session, { parsed: await source(parser), parameters, options, endTurn }),
      options,
      (call) => this.#enqueue(call, options),
    );
  }

  #explain(source: StatementSource, options: ExplainOptions): Promise<string | Uint8Array> {
    return this.#enqueue(async ({ parser }) => explainStatement(this.#session, await source(parser), options));
  }
}
