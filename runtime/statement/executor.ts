import { changesCatalog, writesInWith } from '../../frontend/sql/index.ts';
import { invalidArgument } from '../../ir/errors.ts';
import type { Statement } from '../../ir/statement.ts';
import type { Catalog } from '../../storage/internal/catalog.ts';
import type { Rows } from '../../storage/vectors/vector.ts';
import type { Outcome, Result } from '../api/results/result.ts';
import type { DataOpener } from '../external/insert/data.ts';
import { insertRows } from '../external/insert/rows.ts';
import { checkOptions, EXPLAIN_RULES, QUERY_RULES } from '../option-rules.ts';
import type { ExplainOptions, QueryOptions } from '../options.ts';
import { AttachedWrites } from '../session/attached-writes.ts';
import { checkWritable } from '../session/instance.ts';
import type { Session } from '../session/session.ts';
import { CallBinding, type StatementCall } from './binding/call-binding.ts';
import { verifyForeignKeys } from './constraints/verify.ts';
import { StatementContext } from './context.ts';
import { dispatch } from './dispatch.ts';
import { explain, moduleOf } from './explain.ts';
import { affecting } from './writes/change.ts';
import { afterWithSteps } from './writes/with-steps.ts';

// The ways from a session's call to its result. The caller has the session's turn.

export async function executeStatement(session: Session, call: StatementCall): Promise<Result> {
  const context = await start(session, call);
  const binding = new CallBinding(session, isWrite(call) ? { ...call, endTurn: undefined } : call, context);
  const run = async (draft?: Catalog) => {
    const carryOut = (statement: Statement) =>
      dispatch(
        statement,
        session,
        draft && AttachedWrites.target(draft, statement.database, context.instance),
        context,
      );
    const tree = 'statement' in call.parsed ? call.parsed.statement.tree : undefined;
    const statement = await (draft && tree && writesInWith(tree)
      ? afterWithSteps(binding, draft, context, { run: carryOut, onlyInserts: 'InsertStmt' in tree })
      : binding.bind());
    const outcome = await carryOut(statement);
    if (draft && context.brokenKeys?.size)
      await verifyForeignKeys(draft, context, (key) => context.brokenKeys?.has(key));
    if (statement.kind === 'query') await binding.confirm();
    return outcome;
  };
  // A write is bound inside its transaction, or another session could change the tables that it was bound to.
  const write = (draft: Catalog) => run(draft).finally(() => binding.releaseTables());
  const end = session.instance.warmUp.begin(isWrite(call), context.settings.mode);
  try {
    await binding.follow('statement' in call.parsed && 'CopyStmt' in call.parsed.statement.tree);
    const attempt = () => (isWrite(call) ? session.write(write, context.signal, call.endTurn) : run());
    return context.resultOf(await binding.restarting(attempt));
  } finally {
    end();
    binding.release();
  }
}

/** The first error ends the script, and rolls back a transaction that the script began. */
export async function executeScript(
  session: Session,
  script: string,
  options: QueryOptions,
  { parameters = [], endTurn }: { parameters?: readonly unknown[]; endTurn?: () => void } = {},
): Promise<void> {
  checkOptions(options, QUERY_RULES);
  const statements = await session.instance.parser.script(script);
  const wanted = statements.reduce((most, { statement }) => Math.max(most, statement.parameterCount), 0);
  if (parameters.length > 0 && parameters.length !== wanted)
    throw invalidArgument(`the script takes ${wanted} parameters, but was given ${parameters.length}`);
  let ownsTransaction = false;
  const passOn = () => {
    ownsTransaction = false;
    endTurn?.();
  };
  try {
    for (const [at, parsed] of statements.entries()) {
      ownsTransaction ||= !session.inTransaction;
      const call = { parsed, parameters: parameters.slice(0, parsed.statement.parameterCount), options };
      await executeStatement(
        session,
        at === statements.length - 1 && isWrite(call) ? { ...call, endTurn: passOn } : call,
      );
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
  const binding = new CallBinding(session, call, context);
  const end = session.instance.warmUp.begin(false, context.settings.mode);
  let hasYielded = false;
  try {
    await binding.follow(true);
    for (;;) {
      try {
        for await (const outcome of outcomesOf(await binding.bind(), session, context)) {
          if (!hasYielded) await binding.confirm();
          hasYielded = true;
          yield context.resultOf(outcome);
        }
        return;
      } catch (error) {
        if (hasYielded || !(await binding.mayRestart(error))) throw error;
      }
    }
  } finally {
    end();
    binding.release();
  }
}

async function* outcomesOf(statement: Statement, session: Session, context: StatementContext): AsyncIterable<Outcome> {
  if (statement.kind !== 'query') yield await dispatch(statement, session, undefined, context);
  else {
    const query = await context.queryAfterCluster(statement);
    const { names } = query;
    for await (const rows of withoutEmpty(context.batchesOf(query))) yield { names, rows, affectedRows: 0 };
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
  const binding = new CallBinding(session, call, context);
  try {
    await binding.follow(false);
    return await binding.restarting<string | Uint8Array>(async () => {
      const statement = await binding.bind();
      return format === 'wasm' ? moduleOf(statement, context) : explain(statement, format, context);
    });
  } finally {
    binding.release();
  }
}

/** Adds JavaScript data to a table. */
export async function insertData(
  session: Session,
  table: string,
  open: DataOpener,
  options: QueryOptions,
  endTurn?: () => void,
): Promise<Result> {
  checkOptions(options, QUERY_RULES);
  await takeTurn(session);
  const context = new StatementContext(session, options, 0);
  const { instance, files, signal } = context;
  checkWritable(instance);
  const { environment } = context;
  const source = await open(files.notify, instance.memory.limit);
  const insert = (draft: Catalog) => insertRows(table, source, draft, context, environment);
  const end = instance.warmUp.begin(true, context.settings.mode);
  return context.resultOf(
    affecting(await context.executing(() => session.write(insert, signal, endTurn)).finally(end)),
  );
}

const isWrite = ({ parsed }: StatementCall): boolean => 'statement' in parsed && changesCatalog(parsed.statement);

/** Other writers may be waiting for a transaction, so it gives way only when its time is up. */
function takeTurn({ instance: { pacer }, inTransaction }: Session): Promise<void> {
  return inTransaction ? pacer.yieldIfDue() : pacer.takeTurn();
}

async function start(session: Session, call: StatementCall): Promise<StatementContext> {
  const { parsed, options } = call;
  checkOptions(options, QUERY_RULES);
  if (!isWrite(call)) await session.stored;
  await takeTurn(session);
  return new StatementContext(session, options, parsed.parseMs);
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
