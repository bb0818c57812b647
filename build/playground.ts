import { readdirSync } from 'node:fs';
import type { BuildOptions, Plugin } from 'rolldown';
import { FUNCTIONS } from '../ir/functions/registry.ts';
import { copy } from './copy.ts';
import { notices } from './notices.ts';

const libraryOutside: Plugin = {
  name: 'library-outside',
  resolveId: {
    filter: { id: /runtime\/index\.ts$/ },
    handler: () => ({ id: './browser/index.js', external: 'absolute' }),
  },
};

/** Writes the name and the description of each function, for the editor to complete. */
const functionList: Plugin = {
  name: 'function-list',
  generateBundle() {
    const named = [...FUNCTIONS].filter(([name]) => /^[a-z]\w*$/.test(name));
    const described = Object.fromEntries(
      named.map(([name, { description }]) => [name, description.replaceAll('`', '')]),
    );
    this.emitFile({ type: 'asset', fileName: 'functions.json', source: JSON.stringify(described) });
  },
};

const styles = readdirSync('playground/styles').map((name) => [name, `playground/styles/${name}`]);
const files = {
  'index.html': 'playground/index.html',
  'icon.svg': 'playground/icon.svg',
  ...Object.fromEntries(styles),
};

/** Builds dist/playground. The chart's code is a file of its own, which is fetched on demand. */
export const playground: BuildOptions = {
  input: { main: 'playground/main.ts' },
  platform: 'browser',
  plugins: [libraryOutside, functionList, copy(files), notices],
  checks: { pluginTimings: false },
  output: { dir: 'dist/playground', cleanDir: true, minify: true, chunkFileNames: '[name].js' },
};
