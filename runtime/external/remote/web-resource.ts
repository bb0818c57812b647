import { publicName } from '../../../ir/urls.ts';
import { NoFiles } from '../paths/glob.ts';
import { type HttpClient, type Purpose, remoteError } from './http-client.ts';
import type { Resource } from './resource.ts';

/** Each escape becomes one character, which `btoa` takes as a byte. */
const bytesOf = (escaped: string): string =>
  escaped.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));

/**
 * The file at an `http://` or `https://` URL. A user and a password are sent as `Authorization`, which `fetch` drops
 * when a redirect leads to another origin.
 */
export function webResource(address: string, client: HttpClient): Resource {
  const purpose: Purpose = { action: 'read', name: publicName(address) };
  if (!URL.canParse(address)) throw remoteError(purpose, 'it is not a valid URL');
  const url = new URL(address);
  const user = `${url.username}:${url.password}`;
  const credentials = user === ':' ? undefined : { authorization: `Basic ${btoa(bytesOf(user))}` };
  url.username = url.password = '';
  return {
    ...purpose,
    identity: address,
    request(method, range, take) {
      const headers = { ...credentials, ...(range && { range }) };
      return client.send(purpose, async () => ({ url: url.href, method, headers }), take);
    },
    async refusal({ status }) {
      const hint = url.pathname.includes('*') ? '; a web server cannot be searched with wildcards' : '';
      if (status === 404 || status === 410) return new NoFiles(purpose.name, `no such file (${status})${hint}`);
      const isDenied = status === 401 || status === 403;
      return remoteError(purpose, isDenied ? `permission denied (${status})` : `the server answers ${status}`);
    },
  };
}
