import { escapedXml } from '../../../storage/external/interchange/xml.ts';
import { throwIfCancelled, unlessCancelled } from '../../concurrency/cancellation.ts';
import { HttpClient, type Purpose, remoteError } from './http-client.ts';
import type { S3Bucket, S3Request } from './s3-bucket.ts';
import { textIn } from './s3-xml.ts';

type Part = Uint8Array<ArrayBuffer>;

/** An upload has at most 10,000 parts, all but the last of at least 5 MiB. Doubling now and then lets it reach a terabyte. */
const partBytes = (index: number): number => (1 << 23) * 2 ** Math.floor(index / 1500);
const PARTS_IN_FLIGHT = 4;
/** How long a failed statement waits for its parts to be deleted. */
export const CLEANUP_MS = 5000;

/** The bytes in parts, of which there is at least one. Each says whether it is the last. */
async function* partsOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<[Part, boolean]> {
  let [index, filled, part] = [0, 0, new Uint8Array(partBytes(0))];
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; ) {
      if (filled === part.length) {
        yield [part, false];
        [filled, part] = [0, new Uint8Array(partBytes(++index))];
      }
      const piece = chunk.subarray(at, at + part.length - filled);
      part.set(piece, filled);
      filled += piece.length;
      at += piece.length;
    }
  }
  yield [part.subarray(0, filled), true];
}

/** Writes an object, which appears whole or not at all. A large one goes up in parts, which a failure deletes. */
export async function upload(
  bucket: S3Bucket,
  key: string,
  chunks: AsyncIterable<Uint8Array>,
  client: HttpClient,
): Promise<void> {
  const purpose: Purpose = { action: 'write', name: bucket.root + key };
  if (/(^|\/)$/.test(key)) throw remoteError(purpose, 'it names no object');
  const send = (through: HttpClient, request: Omit<S3Request, 'key'>) =>
    bucket.call(through, purpose, { ...request, key }, 'the server could not complete the upload');
  const begin = async (): Promise<string> => {
    // Cancelling this request would lose the id by which the upload is deleted.
    const { document } = await send(new HttpClient(undefined), { method: 'POST', query: { uploads: '' } });
    return textIn(document, 'UploadId') || Promise.reject(remoteError(purpose, 'the server begins no upload'));
  };
  const sendPart = async (uploadId: string, number: number, body: Part): Promise<string> => {
    const { etag } = await send(client, { method: 'PUT', query: { partNumber: String(number), uploadId }, body });
    if (!etag) throw remoteError(purpose, 'the server gives no ETag for a part; in a browser, CORS must expose it');
    return `<Part><PartNumber>${number}</PartNumber><ETag>${escapedXml(etag)}</ETag></Part>`;
  };

  let begun: Promise<string> | undefined;
  const parts: Promise<string>[] = [];
  try {
    for await (const [body, isLast] of partsOf(chunks)) {
      throwIfCancelled(client.signal);
      if (isLast && !begun) return void (await send(client, { method: 'PUT', body }));
      begun ??= begin();
      const uploadId = await unlessCancelled(begun, client.signal);
      const part = sendPart(uploadId, parts.length + 1, body);
      part.catch(() => {});
      parts.push(part);
      await parts.at(-PARTS_IN_FLIGHT);
      if (!isLast) continue;
      const list = `<CompleteMultipartUpload>${(await Promise.all(parts)).join('')}</CompleteMultipartUpload>`;
      await send(client, { method: 'POST', query: { uploadId }, body: new TextEncoder().encode(list) });
    }
  } catch (error) {
    // A part that is still on its way would outlive the deletion.
    await Promise.allSettled(parts);
    const deadline = AbortSignal.timeout(CLEANUP_MS);
    const deleted = begun?.then((uploadId) =>
      send(new HttpClient(deadline), { method: 'DELETE', query: { uploadId } }),
    );
    if (deleted) await unlessCancelled(deleted, deadline).catch(() => {});
    throw error;
  }
}
