import { spellName } from '../../frontend/sql/syntax/spelling.ts';
import { SSB_SCHEMA } from '../../ssb/schema.ts';
import { messageOf } from '../page/failures.ts';
import { showError } from '../page/messages.ts';
import type { PageTask } from '../page/tasks.ts';
import { firstExample } from '../query/examples.ts';
import { type PlaygroundSession, previewOf, previewOfFile } from '../session.ts';
import { loadSsb, loadTable } from './loading.ts';

// The ways to get data in. Each ends by showing some of it.

/** Loads each file that can be loaded. All of them stay registered, so one that fails can be read with other options. */
export async function openFiles(session: PlaygroundSession, files: readonly File[], task: PageTask): Promise<void> {
  const { db } = session;
  let table: string | undefined;
  try {
    for (const file of files) {
      await db.registerFile(file.name, file);
      session.openedFiles.add(file.name);
      try {
        table = await loadTable(db, file.name, file.name, task);
      } catch (error) {
        task.signal.throwIfAborted();
        showError(`${file.name} was not loaded: ${messageOf(error)}`);
      }
    }
  } finally {
    await session.refresh(table);
  }
  if (table !== undefined) await session.run(session.edit(previewOf(spellName(table))), task);
  else if (files.length > 0 && !db.inTransaction) session.edit(previewOfFile(files[0].name));
}

export async function openUrl(session: PlaygroundSession, url: URL, task: PageTask): Promise<void> {
  const fileName =
    url.pathname
      .split('/')
      .findLast(Boolean)
      ?.replace(/%[\da-f]{2}/gi, ' ') ?? url.hostname;
  const table = await loadTable(session.db, url.href, fileName, task);
  await session.refresh(table);
  await session.run(session.edit(previewOf(spellName(table))), task);
}

export async function openSsb(session: PlaygroundSession, scale: number, task: PageTask): Promise<void> {
  const replaced = session.tables
    .map(({ name }) => name)
    .filter((name) => Object.hasOwn(SSB_SCHEMA, name.toLowerCase()));
  if (replaced.length > 0 && !confirm(`Replace ${replaced.join(', ')}?`)) return;
  await loadSsb(session.db, scale, task);
  await session.refresh('lineorder');
  await session.run(session.edit(firstExample()), task);
}
