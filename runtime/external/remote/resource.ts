import type { Purpose, Reply } from './http-client.ts';

/** A file on a server: a URL with its credentials, or an object in a bucket. */
export interface Resource extends Purpose {
  /** Differs for any two resources. It may hold secrets. */
  readonly identity: string;
  /** Sends a request, with a `Range` header if one is given. */
  request<T>(method: 'GET' | 'HEAD', range: string | undefined, take: (reply: Reply) => Promise<T>): Promise<T>;
  /** The error that a refusal stands for. */
  refusal(reply: Reply): Promise<Error>;
}

/** What tells one state of a resource from the next. A server may give any of it, and a browser may hide any. */
export interface Validators {
  readonly size?: number;
  readonly etag?: string;
  readonly modified?: number;
}

/** An entity tag without its quotes. A weak one keeps its `W/`. */
export const bareTag = (etag: string | null | undefined): string | undefined => etag?.replaceAll('"', '') || undefined;

export function validatorsIn(headers: Headers, size: number | undefined): Validators {
  const modified = Date.parse(headers.get('last-modified') ?? '') || undefined;
  return { size, etag: bareTag(headers.get('etag')), modified };
}

const differ = <T>(a: T | undefined, b: T | undefined): boolean => a !== undefined && b !== undefined && a !== b;

export function hasChanged(before: Validators, now: Validators): boolean {
  if (differ(before.size, now.size)) return true;
  if (before.etag && now.etag) return before.etag.replace('W/', '') !== now.etag.replace('W/', '');
  // A listing has milliseconds, and a header has not.
  const [then, since] = [before, now].map(({ modified }) => modified && Math.floor(modified / 1000));
  return differ(then, since);
}

/** Many servers make a tag of the size and the second, so a file that is this new may change and keep its tag. */
const CLOCK_TICK_MS = 2000;

/** The `version` of a source, if the validators vouch for every byte. */
export function versionOf({ identity }: Resource, { size, etag, modified = 0 }: Validators): string | undefined {
  const isSettled = Date.now() - modified > CLOCK_TICK_MS;
  return etag && !etag.startsWith('W/') && isSettled ? JSON.stringify([identity, size, etag]) : undefined;
}
