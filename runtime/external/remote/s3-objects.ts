import type { ByteSource } from '../../../storage/external/files/byte-source.ts';
import { FolderIndex } from '../paths/folder-index.ts';
import { filesAt, type ListFolder, NoFiles } from '../paths/glob.ts';
import type { FileStore } from '../writing/spooled-folder.ts';
import { HttpClient, type Purpose, remoteError } from './http-client.ts';
import { openRemoteFile, type RemoteHost, remoteFile } from './remote-file.ts';
import { bareTag, type Validators } from './resource.ts';
import type { S3Bucket } from './s3-bucket.ts';
import { CLEANUP_MS, upload } from './s3-upload.ts';
import { elementsIn, textIn } from './s3-xml.ts';

/** A bucket's keys as folders. A walk that descends gets all that lies below by one listing. */
class BucketListing {
  readonly objects = new Map<string, Validators & { readonly size: number }>();
  readonly #index = new FolderIndex();
  /** The prefixes below which every key is known. */
  readonly #covered: string[] = [];

  constructor(
    private readonly bucket: S3Bucket,
    private readonly client: HttpClient,
    private readonly purpose: Purpose,
  ) {}

  readonly list: ListFolder = async (folder, { prefix, descends }) => {
    const start = folder + prefix;
    if (!this.#covered.some((covered) => start.startsWith(covered))) {
      await this.#fetch(start, descends ? undefined : '/');
      if (descends) this.#covered.push(start);
    }
    return this.#index.list(folder);
  };

  async #fetch(prefix: string, delimiter: string | undefined): Promise<void> {
    const { bucket, client, purpose } = this;
    for (let token: string | undefined; ; ) {
      const query = { 'list-type': '2', prefix, delimiter, 'continuation-token': token };
      const { document: page } = await bucket.call(client, purpose, { method: 'GET', key: '', query });
      if (!/<\/ListBucket\w*Result>/.test(page))
        throw remoteError(purpose, 'the endpoint does not answer with a listing');
      for (const object of elementsIn(page, 'Contents')) this.#add(object);
      if (textIn(page, 'IsTruncated') !== 'true') return;
      const next = textIn(page, 'NextContinuationToken');
      if (!next || next === token) throw remoteError(purpose, 'the listing breaks off');
      token = next;
    }
  }

  #add(object: string): void {
    const [key = '', size, etag, time = ''] = ['Key', 'Size', 'ETag', 'LastModified'].map((name) =>
      textIn(object, name),
    );
    if (!/^\d+$/.test(size ?? '')) throw remoteError(this.purpose, 'the listing lacks a size');
    this.#index.add(key);
    this.objects.set(key, { size: Number(size), etag: bareTag(etag), modified: Date.parse(time) || undefined });
  }
}

/** The object of a key, or else those in its folder or that match it. Only the latter need the right to list. */
export async function findObjects(
  bucket: S3Bucket,
  key: string,
  client: HttpClient,
  host: RemoteHost,
): Promise<ByteSource[]> {
  const name = bucket.root + key;
  const listing = new BucketListing(bucket, client, { action: 'read', name });
  const orNone = (error: unknown) => (error instanceof NoFiles ? undefined : Promise.reject(error));
  const isPlain = !/^$|[*?]|\/$/.test(key);
  const object = isPlain ? await openRemoteFile(bucket.resource(client, key), host).catch(orNone) : undefined;
  if (object?.size) return [object];
  // Some services give a folder as an empty object.
  const keys = await filesAt(key, listing.list).catch((error) => (object ? [] : Promise.reject(error)));
  if (object && !keys[0]?.startsWith(`${key}/`)) return [object];
  if (keys.length === 0) throw new NoFiles(name);
  return keys.flatMap((each) => {
    const known = listing.objects.get(each);
    return known ? remoteFile(bucket.resource(client, each), known, host) : [];
  });
}

/** The objects of a bucket, for a write to the folder of a key. They can still be removed once that is cancelled. */
export function objectStore(bucket: S3Bucket, folder: string, client: HttpClient): FileStore {
  const purposeOf = (key: string): Purpose => ({ action: 'write', name: bucket.root + key });
  return {
    list: new BucketListing(bucket, client, purposeOf(folder)).list,
    write: (key, chunks) => upload(bucket, key, chunks, client),
    async remove(key) {
      await bucket.call(new HttpClient(AbortSignal.timeout(CLEANUP_MS)), purposeOf(key), { method: 'DELETE', key });
    },
  };
}
