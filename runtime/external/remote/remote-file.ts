import { joined } from '../../../storage/bytes.ts';
import type { ByteSource } from '../../../storage/external/files/byte-source.ts';
import { headOf } from '../../../storage/external/files/chunks.ts';
import type { Platform } from '../../platform/platform.ts';
import { NoFiles } from '../paths/glob.ts';
import { type Reply, remoteError, Setback } from './http-client.ts';
import { mergingRanges } from './range-merger.ts';
import { hasChanged, type Resource, type Validators, validatorsIn, versionOf } from './resource.ts';

export type RemoteHost = Pick<Platform, 'pause' | 'spool'>;

/** The start of a file is read several times over, to tell its compression and its format, so it is kept. */
const HEAD_BYTES = 1 << 13;

/** How servers turn down a range: an empty file has none, and some servers know of none. */
const RANGE_REFUSALS = [400, 405, 416, 501];

const rangeHeader = (start: number, end: number): string => `bytes=${start}-${end - 1}`;

/** The range in a reply. A browser hides it, unless the server exposes it. */
function contentRangeOf({ headers }: Reply): { start?: number; end?: number; size?: number } {
  const [, first, last, size] = /^bytes[ =](\d+)-(\d+)\/(\d+)?/i.exec(headers.get('content-range') ?? '') ?? [];
  return first ? { start: Number(first), end: Number(last) + 1, size: size ? Number(size) : undefined } : {};
}

/** `fetch` undoes a content coding, and cannot do so for a part. */
const isEncoded = ({ headers }: Reply): boolean => /gzip|deflate|br|zstd/i.test(headers.get('content-encoding') ?? '');

async function download(resource: Resource, reply: Reply, host: RemoteHost): Promise<ByteSource> {
  if (!reply.ok || reply.status === 206) throw await resource.refusal(reply);
  const copy = await host.spool(resource.name, reply.body);
  return { ...copy, modified: validatorsIn(reply.headers, undefined).modified };
}

/**
 * Opens a file by asking for its first bytes, which tells its size and whether ranges are served. `HEAD` would tell
 * neither for sure, and a signed URL does not allow it. Without ranges, the file is copied whole.
 */
export async function openRemoteFile(resource: Resource, host: RemoteHost): Promise<ByteSource> {
  const first = await resource.request('GET', rangeHeader(0, HEAD_BYTES), async (reply) => {
    if (RANGE_REFUSALS.includes(reply.status)) return {};
    if (reply.status !== 206) return { whole: await download(resource, reply, host) };
    const { start = 0, size } = contentRangeOf(reply);
    if (start !== 0 || isEncoded(reply)) return {};
    return { known: validatorsIn(reply.headers, size), head: await headOf(reply.body, HEAD_BYTES) };
  });
  if (first.whole) return first.whole;
  const size = first.known && (first.known.size ?? (await sizeByHead(resource)));
  if (size !== undefined) return remoteFile(resource, { ...first.known, size }, host, first.head);
  return resource.request('GET', undefined, (reply) => download(resource, reply, host));
}

/** The length that `HEAD` gives may be that of a compressed form, so it counts only if the file does end there. */
async function sizeByHead(resource: Resource): Promise<number | undefined> {
  const lengthIn = async ({ ok, headers }: Reply) => (ok ? Number(headers.get('content-length')) : 0);
  const size = await resource.request('HEAD', 'bytes=0-', lengthIn);
  const isLastByte = async ({ status, body }: Reply) => status === 206 && (await headOf(body, 2)).length === 1;
  return size > 0 && (await resource.request('GET', rangeHeader(size - 1, size + 1), isLastByte)) ? size : undefined;
}

/** A file of a known size, read by range requests. Each reply must be of the same state of it. */
export function remoteFile(
  resource: Resource,
  known: Validators & { readonly size: number },
  host: RemoteHost,
  firstBytes: Uint8Array = new Uint8Array(0),
): ByteSource {
  const { size, modified } = known;
  const changed = () => remoteError(resource, 'it changed while it was being read');
  let head = firstBytes;
  /** The copy of a file whose server has stopped serving ranges. */
  let whole: ByteSource | undefined;

  const take = async (reply: Reply, start: number, end: number): Promise<Uint8Array> => {
    if (!reply.ok) {
      const refusal = await resource.refusal(reply);
      throw refusal instanceof NoFiles || reply.status === 416 ? changed() : refusal;
    }
    const range = contentRangeOf(reply);
    if (hasChanged(known, validatorsIn(reply.headers, range.size))) throw changed();
    if (isEncoded(reply)) throw remoteError(resource, 'it has a Content-Encoding, so it must be named by itself');
    if (reply.status !== 206) {
      const copy = whole ?? (await download(resource, reply, host));
      if (copy.size !== size) throw changed();
      whole = copy;
      return copy.read(start, end - start);
    }
    if ((range.start ?? start) !== start)
      throw remoteError(resource, 'the server sends other bytes than were asked for');
    const bytes = await headOf(reply.body, end - start);
    if (bytes.length < Math.max(1, Math.min(end, range.end ?? 0) - start)) throw new Setback('the reply is cut short');
    return bytes;
  };

  // A server may send less than a range, and say so.
  const fetchRange = mergingRanges(async (start, end) => {
    const parts: Uint8Array[] = [];
    for (let at = start; at < end; at += parts[parts.length - 1].length) {
      const from = at;
      const request = () => resource.request('GET', rangeHeader(from, end), (reply) => take(reply, from, end));
      parts.push(await (whole?.read(from, end - from) ?? request()));
    }
    return joined(parts);
  }, host.pause);

  const read = async (offset: number, length: number): Promise<Uint8Array> => {
    const end = Math.min(size, offset + length);
    if (end <= offset) return new Uint8Array(0);
    if (end > Math.max(HEAD_BYTES, head.length)) return fetchRange(offset, end);
    if (end > head.length) head = await fetchRange(0, Math.min(size, HEAD_BYTES));
    return head.slice(offset, end);
  };
  return { name: resource.name, size, modified, read, version: versionOf(resource, known) };
}
