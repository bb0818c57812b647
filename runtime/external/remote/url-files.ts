import { SinterError } from '../../../ir/errors.ts';
import { isUrl, publicName } from '../../../ir/urls.ts';
import type { DataFiles, Platform } from '../../platform/platform.ts';
import type { Network } from './network.ts';
import type { S3Settings } from './s3-settings.ts';

/** The host's files and those at URLs, for the statement that a signal cancels. Without `s3`, URLs are refused. */
export function withUrls(host: Platform, s3: S3Settings | undefined, signal: AbortSignal | undefined): DataFiles {
  const local = host.dataFiles;
  let network: Promise<Network> | undefined;
  const networkFor = async (url: string): Promise<Network> => {
    if (!s3) {
      const message = `SQL cannot use "${publicName(url)}": the database was opened without networkAccess: true`;
      throw new SinterError('ACCESS_DENIED', message);
    }
    network ??= import('./network.ts').then(({ Network }) => new Network(host, s3, signal));
    return network;
  };
  return {
    ...local,
    find: async (path) => (isUrl(path) ? (await networkFor(path)).find(path) : local.find(path)),
    write: async (path, chunks, ...rest) =>
      isUrl(path) ? (await networkFor(path)).write(path, chunks) : local.write(path, chunks, ...rest),
    folder: async (path) => (isUrl(path) ? (await networkFor(path)).folder(path) : local.folder(path)),
  };
}
