import { foldName, type TableInfo } from '../../ir/catalog.ts';
import { SinterError } from '../../ir/errors.ts';
import { MAIN_DATABASE } from '../../ir/qualified-names.ts';
import type { Administration } from '../../ir/statement.ts';
import { isUrl } from '../../ir/urls.ts';
import { Attachment } from '../session/attachments.ts';
import { checkWritable, type Instance } from '../session/instance.ts';
import { openStorage } from '../session/open-storage.ts';
import type { Session } from '../session/session.ts';
import type { StatementContext } from './context.ts';

/** These would be taken for something else in a qualified name. */
const RESERVED = ['public', 'main', 'temp', 'pg_temp', 'information_schema', 'pg_catalog'];

/** Carries out ATTACH, DETACH, CHECKPOINT or VACUUM. None can be undone, so each takes the write lock for itself. */
export async function administer(
  statement: Administration,
  session: Session,
  context: StatementContext,
): Promise<void> {
  const { instance } = context;
  if (session.inTransaction)
    throw new SinterError('INVALID_QUERY', `${statement.action.toUpperCase()} cannot run inside a transaction`);
  const unlock = await session.lock(context.signal);
  try {
    const attachment = instance.attachments.find(statement.name);
    if (statement.action === 'attach') return await attach(statement, instance);
    if (statement.action === 'detach') return await (attachment && instance.attachments.remove(attachment));
    if (!attachment && statement.name !== MAIN_DATABASE)
      throw new SinterError('UNDEFINED_TABLE', `database "${statement.name}" does not exist`);
    checkWritable(attachment ?? instance);
    const { storage } = attachment ?? instance;
    if (statement.action === 'checkpoint') return await storage.checkpoint();
    await storage.vacuum(statement.tables, () => context.pause());
    if (!statement.analyzes) return;
    const catalog = storage.snapshot();
    const tables = statement.tables.flatMap((name) => catalog.table(name) ?? []);
    await analyze(tables, context).finally(() => catalog.clear());
  } finally {
    unlock();
  }
}

async function attach(statement: Extract<Administration, { action: 'attach' }>, instance: Instance): Promise<void> {
  const { name, path, readOnly = instance.readOnly } = statement;
  if (instance.attachments.find(name) || foldName(name) === MAIN_DATABASE) {
    if (statement.ifNotExists) return;
    throw new SinterError('DUPLICATE_NAME', `database "${name}" already exists`);
  }
  if (RESERVED.includes(foldName(name)))
    throw new SinterError('DUPLICATE_NAME', `"${name}" is the name of a schema; attach the database AS another`);
  if (!instance.fileAccess && path !== ':memory:')
    throw new SinterError('ACCESS_DENIED', 'SQL cannot use files: the database was opened with fileAccess: false');
  if (instance.readOnly && !readOnly)
    throw new SinterError('READ_ONLY', 'cannot attach a database for writing: this one is open read-only');
  if (isUrl(path)) throw new SinterError('UNSUPPORTED', 'ATTACH of a URL is not supported');
  const storage = await openStorage(instance.platform, path, { readOnly, memory: instance.memory });
  instance.attachments.add(new Attachment(name, storage, readOnly));
}

/** Each write keeps its segments' statistics. This combines them for whole columns, as the next query would have to. */
export async function analyze(tables: readonly TableInfo[], context: StatementContext): Promise<void> {
  for (const table of tables.map((declared) => declared.stored ?? declared)) {
    for (const column of table.columns.keys()) {
      table.estimates(column);
      await context.pause();
    }
  }
}
