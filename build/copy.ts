import { readFileSync } from 'node:fs';
import type { Plugin } from 'rolldown';

/** Copies files into the output, by the names that they get there. */
export const copy = (files: Readonly<Record<string, string>>): Plugin => ({
  name: 'copy',
  generateBundle() {
    for (const [fileName, path] of Object.entries(files)) {
      this.emitFile({ type: 'asset', fileName, source: readFileSync(path) });
    }
  },
});
