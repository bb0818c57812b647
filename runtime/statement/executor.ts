import { changesCatalog } from '../../frontend/sql/index.ts';
import { invalidArgument } from '../../ir/errors.ts';
import { type Statement, storesRows } from '../../ir/statement.ts';
import type { Catalog } from '../../storage/internal/catalog.ts';
import type { Rows } from '../../storage/vectors/vector.ts';
import type { Result } from '../api/results/result.ts';
import type { ParsedTypedQuery } from '../api/typescript/chains.ts';
import { FileTables } from '../external/file-tables.ts';
import { insertRows } from '../external/insert.ts';
import type { DataOpener } from '../external/insert-data.ts';
import { checkOptions, EXPLAIN_RULES, type ExplainOptions, QUERY_RULES, type QueryOptions } from '../options.ts';
import type { Session } from '../session/session.ts';
import { StatementContext } from './context.ts';
import { affecting, checkWritable, dispatch } from './dispatch.ts';
import { explain, moduleOf } from './explain.ts';
import type { Parsed } from './parser.ts';

// The ways from a session's call to its result. The caller has the session's turn.

/** One call of a statement. */
export interface StatementCall {
  readonly parsed: Parsed | ParsedTypedQuery;
  readonly parameters: readonly unknown[];
  readonly options: QueryOptions;
  /** Lets the session's next call start. It is called once this one is known to read nothing but its snapshot. */
  readonly endTurn?: () => void;
}

/** A bound statement. Until `release`, it keeps one state of the tables and of its files alive. */
interface Bound {
  readonly statement: Statement;
  release(): void;
}

export async function executeStatement(session: Session, call: StatementCall): Promise<Result> {
  const context = await start(session, call);
  const bindAndDispatch = async (draft?: Catalog) => {
    const { statement, release } = await bind(session, call, context);
    try {
      return await dispatch(statement, session, draft, context);
    } finally {
      release();
    }
  };
  // A write is bound inside its transaction, or another session could change the tables that it was bound to.
  return context.resultOf(await (isWrite(call) ? session.write(bindAndDispatch, context.signal) : bindAndDispatch()));
}

/** The first error ends the script, and rolls back a transaction that the script began. */
export async function executeScript(session: Session, script: string, options: QueryOptions): Promise<void> {
  checkOptions(options, QUERY_RULES);
  let ownsTransaction = false;
  try {
    for (const parsed of await session.instance.parser.script(script)) {
      ownsTransaction ||= !session.inTransaction;
      await executeStatement(session, { parsed, parameters: [], options });
    }
  } catch (error) {
    if (ownsTransaction) session.rollback();
    throw error;
  }
}

/** A query's result in batches, of which only a sole one is empty. Any other statement has one result. */
export async function* streamStatement(session: Session, call: StatementCall): AsyncGenerator<Result, void> {
  if (isWrite(call)) {
    yield await executeStatement(session, call);
    return;
  }
  const context = await start(session, call);
  const { statement, release } = await bind(session, call, context);
  try {
    if (statement.kind !== 'query') {
      yield context.resultOf(await dispatch(statement, session, undefined, context));
      return;
    }
    const { names } = statement.query;
    for await (const rows of withoutEmpty(context.batchesOf(statement.query))) {
      yield context.resultOf({ names, rows, affectedRows: 0 });
    }
  } finally {
    release();
  }
}

export async function explainStatement(
  session: Session,
  parsed: StatementCall['parsed'],
  options: ExplainOptions,
): Promise<string | Uint8Array> {
  checkOptions(options, EXPLAIN_RULES);
  const { format = 'plan' } = options;
  const call = { parsed, parameters: [], options: {} };
  const context = await start(session, call);
  const { statement, release } = await bind(session, call, context);
  try {
    return await (format === 'wasm' ? moduleOf(statement, context) : explain(statement, format, context));
  } finally {
    release();
  }
}

/** Adds JavaScript data to a table. */
export async function insertData(
  session: Session,
  table: string,
  open: DataOpener,
  options: QueryOptions,
): Promise<Result> {
  checkOptions(options, QUERY_RULES);
  const context = new StatementContext(session, options, 0);
  const { instance, files, signal } = context;
  checkWritable(instance);
  const clock = session.clock();
  const environment = { functions: instance.functions.entries(new Set()), clock: () => clock };
  const source = await open(files.notify, instance.memory.limit);
  const insert = (draft: Catalog) => insertRows(table, source, draft, instance.memory, files.threads, environment);
  return context.resultOf(affecting(await context.executing(() => session.write(insert, signal))));
}

const isWrite = ({ parsed }: StatementCall): boolean => 'statement' in parsed && changesCatalog(parsed.statement);

async function start(session: Session, { parsed, parameters, options }: StatementCall): Promise<StatementContext> {
  if (!Array.isArray(parameters)) throw invalidArgument('the parameters must be an array');
  checkOptions(options, QUERY_RULES);
  await session.instance.pacer.yieldIfDue();
  return new StatementContext(session, options, parsed.parseMs);
}

async function bind(session: Session, call: StatementCall, context: StatementContext): Promise<Bound> {
  const { parsed, parameters, endTurn } = call;
  const { binder, memory } = context.instance;
  const catalog = session.snapshot();
  const files = new FileTables(memory, context);
  const release = (): void => {
    context.materialisation.release();
    files.release();
    catalog.clear();
  };
  try {
    const { statement, notes } = await binder.bind(parsed, parameters, catalog, files, session.clock());
    context.notes = notes;
    if (storesRows(statement)) context.lenders = catalog.tables();
    // The snapshot would keep in use the very space that ROLLBACK or CHECKPOINT is to free.
    if (statement.kind === 'control') catalog.clear();
    if (statement.kind === 'query' || statement.kind === 'explain') endTurn?.();
    await context.pause();
    return { statement, release };
  } catch (error) {
    release();
    throw error;
  }
}

/** The batches that have rows, or else the last. */
async function* withoutEmpty(batches: AsyncIterable<Rows>): AsyncIterable<Rows> {
  let empty: Rows | undefined;
  let found = false;
  for await (const rows of batches) {
    found ||= rows.count > 0;
    if (rows.count > 0) yield rows;
    else empty = rows;
  }
  if (empty && !found) yield empty;
}
