import { publicName } from '../../../ir/urls.ts';
import type { ByteSource } from '../../../storage/external/files/byte-source.ts';
import type { OutputFolder, Platform } from '../../platform/platform.ts';
import { spooledFolder } from '../writing/spooled-folder.ts';
import { HttpClient, type Purpose, remoteError } from './http-client.ts';
import { openRemoteFile } from './remote-file.ts';
import { adoptObjects } from './s3-adoption.ts';
import { S3Bucket } from './s3-bucket.ts';
import { findObjects, objectStore } from './s3-objects.ts';
import { completed, type S3Settings } from './s3-settings.ts';
import { upload } from './s3-upload.ts';
import { webResource } from './web-resource.ts';

const WEB = /^https?:/i;
const S3 = /^(s3a?:\/\/([^/]*))\/?(.*)$/is;

/** One statement's way to the files at URLs. */
export class Network {
  readonly #client: HttpClient;
  readonly #buckets = new Map<string, S3Bucket>();

  constructor(
    private readonly host: Platform,
    private readonly s3: S3Settings,
    signal: AbortSignal | undefined,
  ) {
    this.#client = new HttpClient(signal);
  }

  async find(url: string): Promise<ByteSource[]> {
    if (WEB.test(url)) return [await openRemoteFile(webResource(url, this.#client), this.host)];
    return findObjects(...this.#locate(url, 'read'), this.#client, this.host);
  }

  async write(url: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
    return upload(...this.#locate(url, 'write'), chunks, this.#client);
  }

  folder(url: string): OutputFolder {
    const [bucket, key] = this.#locate(url, 'write');
    const root = key.replace(/[^/]$/, '$&/');
    return {
      ...spooledFolder(root, objectStore(bucket, key, this.#client), this.host.spool),
      adopt: (...args) => adoptObjects(bucket, root, this.#client, ...args),
    };
  }

  /** A bucket and a key in it. */
  #locate(url: string, action: Purpose['action']): [S3Bucket, string] {
    const purpose = { action, name: publicName(url) };
    const [, root, name, key] = S3.exec(url) ?? [];
    const known = action === 'read' ? 'http://, https:// and s3:// URLs are read' : 's3:// URLs are written';
    if (!root) throw remoteError(purpose, `only ${known}`);
    if (purpose.name !== url)
      throw remoteError(purpose, 'credentials go into the AWS variables or the option s3, not into the URL');
    const bucket =
      this.#buckets.get(root) ?? new S3Bucket(`${root}/`, name, completed(this.s3, this.host.variables ?? {}));
    this.#buckets.set(root, bucket);
    return [bucket, key];
  }
}
