import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

/** Runs a script in a process of its own, where code is cold and no other memory counts, and gives the JSON it prints. */
export async function inOwnProcess<T>(scriptUrl: string, ...args: string[]): Promise<T> {
  const { stdout } = await promisify(execFile)(process.execPath, [fileURLToPath(scriptUrl), ...args]);
  return JSON.parse(stdout);
}
