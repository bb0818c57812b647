import { invalidArgument } from '../../ir/errors.ts';
import { throwIfCancelled } from '../concurrency/cancellation.ts';
import type { Session } from './session.ts';

/** Copies a snapshot to a file. The program names the path, not its SQL, so `fileAccess` has no say. */
export async function backUp(
  session: Session,
  path: unknown,
  signal: AbortSignal | undefined,
  endTurn: () => void,
): Promise<void> {
  if (typeof path !== 'string' || path === '') throw invalidArgument('the path must be the name of a file');
  const { storage, pacer, platform, follower } = session.instance;
  await session.stored;
  const hold = await follower?.hold();
  const catalog = storage.snapshot();
  try {
    endTurn();
    const { backupOf } = await import('../../storage/internal/file/backup.ts');
    await platform.dataFiles.write(
      path,
      backupOf(catalog, () => pacer.yieldIfDue(signal)),
      () => throwIfCancelled(signal),
    );
  } finally {
    catalog.clear();
    hold?.release();
  }
}
