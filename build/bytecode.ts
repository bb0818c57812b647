import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import type { Plugin } from 'rolldown';

/** Stores V8's bytecode beside the Node build. V8 refuses any that was made under other flags, so this uses none. */
export const bytecode: Plugin = {
  name: 'bytecode',
  async writeBundle({ dir = '.' }) {
    const env = { ...process.env, NODE_OPTIONS: '' };
    await promisify(execFile)(process.execPath, [resolve('build/first-queries.js'), resolve(dir)], { env });
  },
};
