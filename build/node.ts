import { resolve } from 'node:path';
import { defineConfig, type Plugin } from 'rolldown';
import { dts } from 'rolldown-plugin-dts';
import { binaryenParts } from './binaryen.ts';
import { copy } from './copy.ts';
import { locatingParser, PARSER_WASM } from './parser.ts';
import { plainExports } from './plain-exports.ts';

const pathOf = (file: string): string => JSON.stringify(resolve(file));

const PACKAGE_FILES = `import { keepingLoopAlive, packageFiles } from ${pathOf('runtime/platform/node/package.ts')};`;

/** Starts Binaryen from its two parts before the first module that imports it runs. */
const binaryen: Plugin = {
  name: 'binaryen-on-demand',
  resolveId: { filter: { id: /^binaryen(-factory)?$/ }, handler: (id) => `\0${id}` },
  load(id) {
    if (id === '\0binaryen-factory') return binaryenParts().glue;
    if (id === '\0binaryen') {
      return `${PACKAGE_FILES}
        import { startBinaryen } from ${pathOf('codegen/wasm/start.ts')};
        let binaryen, started;
        async function start() {
          const [wasm, factory] = await Promise.all([packageFiles.read('binaryen.wasm'), import('binaryen-factory')]);
          binaryen = await keepingLoopAlive(startBinaryen(factory.default, wasm));
        }
        export const ready = () => (started ??= start());
        export { binaryen as default };`;
    }
    if (id !== resolve('runtime/execution/compiled/load.ts')) return null;
    return `import { ready } from 'binaryen'; export const importCompiler = () => ready().then(() => import('./engine.ts'));`;
  },
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: 'binaryen.wasm', source: binaryenParts().wasm });
  },
};

/** Gives the parser its WebAssembly, which it would look for on the disk. */
const parser: Plugin = {
  name: 'parser',
  transform: locatingParser(
    `keepingLoopAlive(packageFiles.read('libpg-query.wasm').then((wasm) => WebAssembly.compile(wasm)).then((compiled) => {
      provided = compiled;
      return createModule();
    }))`,
    PACKAGE_FILES,
  ),
};

/** Flechette is loaded on demand, yet at once. Only an entry can be loaded so: any other module would join its importer. */
const flechette: Plugin = {
  name: 'flechette-on-demand',
  transform: {
    filter: { id: /runtime.platform.node.host\.ts$/ },
    handler(code) {
      const required = code.replace(
        "createRequire(import.meta.url)('@uwdata/flechette')",
        "require('./flechette.cjs')",
      );
      if (required === code) this.error('the platform no longer loads Flechette in the expected way');
      return { code: required, map: null };
    },
  },
};

/** The parser's WebAssembly, and the script that `spark-submit` is given. */
const files = copy({ 'libpg-query.wasm': PARSER_WASM, 'glue.py': 'runtime/cluster/spark/glue.py' });

const requiring = (entry: string, use: (exports: string) => string): string =>
  `import { createRequire } from 'node:module';\n${use(`createRequire(import.meta.url)('./code-cache.cjs').requireChunk('./${entry}.cjs')`)};\n`;

/** Writes an ES module for each way in, which only passes on to the CommonJS one. */
const moduleEntries: Plugin = {
  name: 'module-entries',
  generateBundle(_, bundle) {
    const index = bundle['index.cjs'];
    if (index.type !== 'chunk') return this.error('the library has no entry');
    const entries = {
      'index.js': requiring('index', (exports) => `export const { ${index.exports.join(', ')} } = ${exports}`),
      'cli.js': `#!/usr/bin/env node\n${requiring('cli', (exports) => `await ${exports}.finished`)}`,
      'node-worker.js': requiring('node-worker', (exports) => exports),
    };
    for (const [fileName, source] of Object.entries(entries)) this.emitFile({ type: 'asset', fileName, source });
  },
};

/**
 * The command, the library and its worker thread. Node takes longer to load hundreds of modules than to answer a small
 * query, so they are bundled, with every dependency but TypeScript. Each `import()` starts a chunk of its own.
 *
 * The chunks are CommonJS, and load each other with `require`, so that each runs once however the package is reached.
 * A loader such as tsx answers the `require` of an ES module with a converted copy, whose `import()` then loads the
 * originals, and with them a second copy of every class.
 */
export const code = defineConfig({
  input: {
    cli: './cli/main.ts',
    index: './runtime/index.ts',
    'node-worker': './runtime/platform/node/node-worker.ts',
    'spark-executor': './runtime/cluster/spark/executor-process.ts',
    'code-cache': './runtime/platform/node/code-cache.ts',
    flechette: '@uwdata/flechette',
  },
  external: ['typescript', './flechette.cjs'],
  makeAbsoluteExternalsRelative: false,
  platform: 'node',
  resolve: { mainFields: ['module', 'main'] },
  plugins: [binaryen, parser, flechette, files, plainExports, moduleEntries],
  checks: { pluginTimings: false },
  output: {
    dir: 'dist/node',
    cleanDir: true,
    format: 'cjs',
    strict: true,
    dynamicImportInCjs: false,
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name]-[hash].cjs',
    sourcemap: true,
    comments: false,
    // ASCII is read without decoding, and takes half the memory.
    charset: 'ascii',
  },
});

/** The public interface, as one file. */
export const declarations = defineConfig({
  input: './runtime/index.ts',
  // Packages, but not a path that starts with a drive's letter.
  external: /^(?![a-z]:)[\w@]/i,
  plugins: [dts({ emitDtsOnly: true })],
  checks: { bundlerTimings: false },
  output: { dir: 'dist/types', cleanDir: true },
});
