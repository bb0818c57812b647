import { fileURLToPath } from 'node:url';
import { CONNECTING_POLICY, ISOLATION, serveFolders } from '../static-server.ts';
import { print } from '../terminal/output.ts';

/** The build puts this module in dist/node, beside the two folders that it serves. */
const built = (folder: string): string => fileURLToPath(new URL(`../${folder}/`, import.meta.url));

/** `sinter playground`: serves the page until the process is interrupted. Queries and data never leave the browser. */
export async function playground({ port }: { readonly port: number }): Promise<void> {
  const folders = { '/': built('playground'), '/browser/': built('browser') };
  const { url } = await serveFolders(folders, port, { ...ISOLATION, ...CONNECTING_POLICY }).catch((error) => {
    throw error.code === 'EADDRINUSE' ? new Error(`port ${port} is in use; choose another with --port`) : error;
  });
  await print(`${url}\n`);
  process.stderr.write('Open that address in a browser. Ctrl-C stops the server.\n');
}
