import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { createServer, type OutgoingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';

const LOOPBACK = '127.0.0.1';

const TYPES = new Map([
  ['.html', 'text/html; charset=utf-8'],
  ['.js', 'text/javascript; charset=utf-8'],
  ['.css', 'text/css; charset=utf-8'],
  ['.txt', 'text/plain; charset=utf-8'],
  ['.json', 'application/json'],
  ['.map', 'application/json'],
  ['.svg', 'image/svg+xml'],
  ['.wasm', 'application/wasm'],
]);

/** The headers that make a page cross-origin isolated, so that it may share memory between threads. */
export const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

/** Lets a page load only its own files, and make code from nothing but WebAssembly. */
export const STRICT_POLICY = {
  'Content-Security-Policy':
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'",
};

/** The same, but the page may fetch data from anywhere, as a query on a URL does. */
export const CONNECTING_POLICY = {
  'Content-Security-Policy': `${STRICT_POLICY['Content-Security-Policy']}; connect-src 'self' https: http:`,
};

export interface StaticServer {
  readonly url: string;
  /** The files that have been asked for. */
  readonly served: Set<string>;
  close(): void;
}

/**
 * Serves folders, each under its prefix, on the loopback address. Their files are listed at the start, and a request
 * only picks from that list, so none can name any other file. Port 0 is any that is free.
 */
export async function serveFolders(
  folders: Readonly<Record<string, string>>,
  port: number,
  headers: OutgoingHttpHeaders,
): Promise<StaticServer> {
  const files = new Map<string, string>();
  for (const [prefix, folder] of Object.entries(folders)) {
    for (const name of await readdir(folder, { recursive: true })) {
      const path = prefix + name.replaceAll(sep, '/').replace(/^index\.html$/, '');
      if (TYPES.has(extname(name))) files.set(path, join(folder, name));
    }
  }
  const served = new Set<string>();
  const server = createServer(({ method, url = '' }, response) => {
    const file = files.get(url.replace(/\?.*/, ''));
    if (method !== 'GET' && method !== 'HEAD') response.writeHead(405, { Allow: 'GET, HEAD' }).end();
    else if (!file) response.writeHead(404).end();
    else {
      served.add(file);
      response.writeHead(200, { ...headers, 'Content-Type': TYPES.get(extname(file)) });
      pipeline(createReadStream(file), response).catch(() => response.destroy());
    }
  });
  await once(server.listen(port, LOOPBACK), 'listening');
  const url = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
  return { url, served, close: () => server.close().closeAllConnections() };
}
