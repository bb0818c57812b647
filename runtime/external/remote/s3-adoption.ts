import { overlapping } from '../../concurrency/overlapping.ts';
import type { Move, OutputFolder } from '../../platform/platform.ts';
import { filesBelow } from '../writing/spooled-folder.ts';
import { HttpClient, type Purpose } from './http-client.ts';
import type { S3Bucket } from './s3-bucket.ts';
import { objectStore } from './s3-objects.ts';
import { CLEANUP_MS } from './s3-upload.ts';

/**
 * An object cannot be moved, so the service copies it. As in any write to a folder of objects, those with new names come
 * first, which a failure can still undo, then those that replace others, and only then is any removed.
 */
export async function adoptObjects(
  bucket: S3Bucket,
  root: string,
  client: HttpClient,
  ...[hidden, draft, outdated]: Parameters<Required<OutputFolder>['adopt']>
): Promise<void> {
  const { list, remove } = objectStore(bucket, root, client);
  const removeAll = (files: readonly string[]) => overlapping(files, (file) => remove(root + file));
  const copies: Promise<unknown>[] = [];
  const copy = ([from, to]: Move) => {
    const purpose: Purpose = { action: 'write', name: bucket.root + root + to };
    const request = { method: 'PUT', key: root + to, copies: root + hidden + from };
    const copied = bucket.call(client, purpose, request, 'the server could not copy an object');
    copies.push(copied);
    return copied;
  };
  try {
    const old = new Set(await filesBelow(root, '', list));
    const moves = await draft();
    const added = moves.filter(([, to]) => !old.has(to));
    await overlapping(added, copy).catch(async (error) => {
      await Promise.allSettled(copies);
      await removeAll(added.map(([, to]) => to)).catch(() => {});
      throw error;
    });
    await overlapping(
      moves.filter(([, to]) => old.has(to)),
      copy,
    );
    const written = new Set(moves.map(([, to]) => to));
    await removeAll(outdated.filter((file) => !written.has(file)));
  } finally {
    const fresh = objectStore(bucket, root, new HttpClient(AbortSignal.timeout(CLEANUP_MS)));
    await filesBelow(root, hidden, fresh.list)
      .then(removeAll)
      .catch(() => {});
  }
}
