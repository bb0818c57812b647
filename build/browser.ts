import { resolve } from 'node:path';
import { type BuildOptions, defineConfig, type Plugin, RolldownMagicString } from 'rolldown';
import { parseSync, Visitor } from 'rolldown/utils';
import { BINARIES } from '../ir/prebuilt/binaries.ts';
import { binaryenParts } from './binaryen.ts';
import { COMPILER_ENTRY, ENGINE_ENTRY, EXTRAS_ENTRY, splitEngine } from './browser-parts.ts';
import { copy } from './copy.ts';
import { notices } from './notices.ts';
import { locatingParser, PARSER_WASM } from './parser.ts';

// Builds dist/browser, which is the package's `browser` export. Each script stands alone, for the reason given in
// runtime/browser/assets.ts.

const LOADER_PATH = resolve('runtime/browser/loader.ts');
const LOADER = JSON.stringify(LOADER_PATH);

/** The modules that differ in a browser. Each set of prebuilt functions is a file, which is fetched when it is needed. */
const REPLACED = new Map([
  [resolve('runtime/platform/host.ts'), "export { hostPlatform } from './browser/host.ts';"],
  [resolve('storage/external/codecs/zlib.ts'), "export * from './zlib-web.ts';"],
  [resolve('codegen/prebuilt/sets.ts'), 'export const PREBUILT_SETS = {};'],
  [
    resolve('ir/prebuilt/binaries.ts'),
    `import { fetchAtOnce } from ${LOADER}; export const binaryOf = (set) => fetchAtOnce(set + '-functions');`,
  ],
]);

/** Gives the engine the browser's platform, and has it fetch the large libraries from where the page says. */
const engineInWorker: Plugin = {
  name: 'engine-in-worker',
  resolveId: {
    filter: {
      id: /^(typescript|@hpcc-js\/wasm-zstd|read-excel-file\/universal|hyparquet-compressors\/src\/brotli\.js)$/,
    },
    handler: (id) => `\0${id}`,
  },
  load(id) {
    if (REPLACED.has(id)) return REPLACED.get(id);
    if (id === '\0@hpcc-js/wasm-zstd') {
      return `import { loadLibrary } from ${LOADER};
        export const Zstd = { load: async () => (await loadLibrary('zstd', 'Zstd')).load() };`;
    }
    if (id === '\0read-excel-file/universal') {
      return `import { loadLibrary } from ${LOADER};
        export const readSheet = async (...args) => (await loadLibrary('xlsx', 'readSheet'))(...args);`;
    }
    if (id === '\0hyparquet-compressors/src/brotli.js') {
      return `import { loadLibrary } from ${LOADER};
        export const decompressBrotli = await loadLibrary('brotli', 'decompressBrotli');`;
    }
    if (id !== '\0typescript') return null;
    return `import { loadLibrary } from ${LOADER}; export default await loadLibrary('typescript');`;
  },
  transform: locatingParser("PgQueryModule({ locateFile: () => urlOf('parser') })", `import { urlOf } from ${LOADER};`),
};

/** Writes Binaryen's parts into the output. */
const binaryen: Plugin = {
  name: 'binaryen-in-parts',
  generateBundle() {
    const { glue, wasm } = binaryenParts();
    this.emitFile({ type: 'asset', fileName: 'binaryen.js', source: glue });
    this.emitFile({ type: 'asset', fileName: 'binaryen.wasm', source: wasm });
  },
};

/** The page writes values as text, in results and in the Arrow tables that it sends. It cannot wait for that set. */
const writersOnPage: Plugin = {
  name: 'writers-on-page',
  load: (id) =>
    id === resolve('ir/prebuilt/binaries.ts') ? `export const binaryOf = () => atob('${BINARIES.writers}');` : null,
};

const prebuiltSets: Plugin = {
  name: 'prebuilt-sets',
  generateBundle() {
    for (const [set, base64] of Object.entries(BINARIES))
      this.emitFile({ type: 'asset', fileName: `${set}-functions.wasm`, source: Buffer.from(base64, 'base64') });
  },
};

const { lending, compiler, extras } = splitEngine(LOADER_PATH, REPLACED);

/** Only the reference and its test read what the entries of functions say about themselves. */
const undocumented: Plugin = {
  name: 'undocumented',
  transform: {
    filter: { id: /\/ir\/functions\/.*\.ts$/ },
    handler(code, id) {
      const source = new RolldownMagicString(code);
      new Visitor({
        Property({ key, value, shorthand }) {
          const isProse = key.type === 'Identifier' && (key.name === 'description' || key.name === 'example');
          if (isProse && !shorthand) source.overwrite(value.start, value.end, '0');
        },
      }).visit(parseSync(id, code).program);
      return { code: source };
    },
  },
};

const script = (input: Record<string, string>, dir: string, ...plugins: Plugin[]): BuildOptions => ({
  input,
  platform: 'browser',
  // The libraries import Node's modules only where they find Node.
  external: [/^node:/],
  plugins: [...plugins, notices],
  checks: { pluginTimings: false },
  output: {
    dir,
    cleanDir: 'index' in input,
    codeSplitting: false,
    minify: true,
    sourcemap: ['index', 'engine', 'compiler', 'extras'].some((name) => name in input),
  },
});

export default defineConfig([
  script({ index: 'runtime/browser/index.ts' }, 'dist/browser', writersOnPage),
  script(
    { engine: ENGINE_ENTRY },
    'dist/browser',
    engineInWorker,
    undocumented,
    lending,
    binaryen,
    prebuiltSets,
    copy({ 'libpg-query.wasm': PARSER_WASM }),
  ),
  script({ compiler: COMPILER_ENTRY }, 'dist/browser', ...compiler, engineInWorker),
  script({ extras: EXTRAS_ENTRY }, 'dist/browser', ...extras, engineInWorker),
  script({ typescript: 'node_modules/typescript/lib/typescript.js' }, 'dist/browser'),
  script({ brotli: 'node_modules/hyparquet-compressors/src/brotli.js' }, 'dist/browser'),
  script({ xlsx: 'node_modules/read-excel-file/universal/index.js' }, 'dist/browser'),
  script({ zstd: 'node_modules/@hpcc-js/wasm-zstd/dist/index.js' }, 'dist/browser'),
]);
