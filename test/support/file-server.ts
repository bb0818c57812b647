import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** Sees each request first, and returns `true` if it has dealt with it. */
export type Interference = (request: IncomingMessage, response: ServerResponse) => unknown;

const KEYS_PER_PAGE = 2;

const xml = (name: string, content: unknown): string => `<${name}>${content}</${name}>`;

/** A web server on loopback that serves ranges, and enough of S3 for buckets in the path. It ends with the test. */
export class FileServer {
  /** By path, without the first slash. */
  readonly files = new Map<string, Buffer>();
  readonly requests: IncomingMessage[] = [];
  /** The parts of each upload that has been neither completed nor deleted. */
  readonly uploads = new Map<string, Buffer[]>();
  readonly #tags = new WeakMap<Buffer, string>();
  bytesSent = 0;
  interfere: Interference | undefined;
  url = '';

  static async start(files: Readonly<Record<string, string | Uint8Array>> = {}): Promise<FileServer> {
    const self = new FileServer();
    for (const [path, contents] of Object.entries(files)) self.files.set(path, Buffer.from(contents));
    const server = createServer(async (request, response) => {
      self.requests.push(request);
      if ((await self.interfere?.(request, response)) !== true) await self.#answer(request, response).catch(() => {});
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    self.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    return self;
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const { pathname, searchParams: query } = new URL(request.url ?? '', this.url);
    const path = decodeURIComponent(pathname.slice(1));
    if (query.has('list-type')) return response.end(this.#listing(path, query));
    if (request.method === 'GET' || request.method === 'HEAD') return this.#send(path, request, response);
    const copied = request.headers['x-amz-copy-source']?.toString();
    const body = (copied && this.files.get(decodeURIComponent(copied.slice(1)))) || (await buffer(request));
    const id = query.get('uploadId') ?? '';
    const parts = this.uploads.get(id);
    if (query.has('uploads')) {
      this.uploads.set(path, []);
      return response.end(xml('UploadId', path));
    }
    if (request.method === 'DELETE' && !id) this.files.delete(path);
    else if (!parts) this.files.set(path, body);
    else if (request.method === 'PUT') parts[Number(query.get('partNumber')) - 1] = body;
    else {
      if (request.method === 'POST') this.files.set(path, Buffer.concat(parts));
      this.uploads.delete(id);
    }
    return response.setHeader('ETag', this.#tagOf(body)).end();
  }

  #send(path: string, { headers, method }: IncomingMessage, response: ServerResponse): unknown {
    const file = this.files.get(path);
    if (!file) return response.writeHead(404).end();
    const [, first = 0, last] = /^bytes=(\d+)-(\d+)?$/.exec(headers.range ?? '') ?? [];
    const body = file.subarray(Number(first), last ? Number(last) + 1 : undefined);
    if (first && body.length === 0) return response.writeHead(416).end();
    if (first) response.setHeader('Content-Range', `bytes ${first}-${Number(first) + body.length - 1}/${file.length}`);
    if (method === 'GET') this.bytesSent += body.length;
    return response.writeHead(first ? 206 : 200, { ETag: this.#tagOf(file), 'Content-Length': body.length }).end(body);
  }

  #listing(bucket: string, query: URLSearchParams): string {
    const prefix = bucket + query.get('prefix');
    const found = [...this.files]
      .filter(([path]) => path.startsWith(prefix) && !(query.has('delimiter') && path.includes('/', prefix.length)))
      .map(([path, file]) => {
        const key = path.slice(bucket.length).replaceAll('&', '&amp;');
        return xml('Contents', xml('Key', key) + xml('Size', file.length) + xml('ETag', this.#tagOf(file)));
      });
    const end = Number(query.get('continuation-token')) + KEYS_PER_PAGE;
    const more = end < found.length ? xml('IsTruncated', true) + xml('NextContinuationToken', end) : '';
    return xml('ListBucketResult', more + found.slice(end - KEYS_PER_PAGE, end).join(''));
  }

  #tagOf(file: Buffer): string {
    const tag = this.#tags.get(file) ?? `"${createHash('md5').update(file).digest('hex')}"`;
    this.#tags.set(file, tag);
    return tag;
  }
}
