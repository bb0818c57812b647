import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { type BuildOptions, defineConfig, type Plugin } from 'rolldown';
import { binaryenInParts } from './binaryen.ts';

// Builds dist/browser, which is the package's `browser` export, and dist/playground. Each script stands alone, for the
// reason given in runtime/browser/assets.ts.

const LOADER = JSON.stringify(resolve('runtime/browser/loader.ts'));

/** Gives the engine the browser's platform, and has it fetch TypeScript and the parser from where the page says. */
const engineInWorker: Plugin = {
  name: 'engine-in-worker',
  resolveId: { filter: { id: /^typescript$/ }, handler: () => '\0typescript' },
  load(id) {
    if (id === resolve('runtime/platform/host.ts')) return "export { hostPlatform } from './browser.ts';";
    if (id !== '\0typescript') return null;
    return `import { loadLibrary } from ${LOADER}; export default await loadLibrary('typescript');`;
  },
  transform: {
    filter: { id: /libpg-query.wasm.index\.js$/ },
    handler(code) {
      const located = code.replace('PgQueryModule()', "PgQueryModule({ locateFile: () => urlOf('parser') })");
      if (located === code) this.error('libpg-query no longer creates its module in the expected way');
      return { code: `${located}\nimport { urlOf } from ${LOADER};`, map: null };
    },
  },
};

/** Copies files into the output, by the names that they get there. */
const copy = (files: Readonly<Record<string, string>>): Plugin => ({
  name: 'copy',
  generateBundle() {
    for (const [fileName, path] of Object.entries(files)) {
      this.emitFile({ type: 'asset', fileName, source: readFileSync(path) });
    }
  },
});

/** Writes the licence of each package in a script beside it. */
const licences: Plugin = {
  name: 'licences',
  generateBundle(_, bundle) {
    for (const script of Object.values(bundle).filter((file) => file.type === 'chunk')) {
      const folders = new Set(
        script.moduleIds.flatMap((id) => /.*node_modules.(@[\w-]+.)?[\w.-]+/.exec(id)?.[0] ?? []),
      );
      const texts = [...folders].filter(existsSync).flatMap((folder) =>
        readdirSync(folder)
          .filter((name) => /^(licen[cs]e|thirdparty)/i.test(name))
          .map((name) => `${folder.replace(/.*node_modules./, '')}\n\n${readFileSync(resolve(folder, name), 'utf8')}`),
      );
      this.emitFile({ type: 'asset', fileName: `${script.name}.LICENSE.txt`, source: texts.join('\n\n') });
    }
  },
};

const script = (input: Record<string, string>, dir: string, ...plugins: Plugin[]): BuildOptions => ({
  input,
  platform: 'browser',
  // The libraries import Node's modules only where they find Node.
  external: [/^node:/],
  plugins: [...plugins, licences],
  checks: { pluginTimings: false },
  output: { dir, codeSplitting: false, minify: true, sourcemap: 'index' in input || 'engine' in input },
});

const libraryOutside: Plugin = {
  name: 'library-outside',
  resolveId: {
    filter: { id: /runtime\/index\.ts$/ },
    handler: () => ({ id: './browser/index.js', external: 'absolute' }),
  },
};

const styles = readdirSync('playground/styles').map((name) => [name, `playground/styles/${name}`]);

export default defineConfig([
  script({ index: 'runtime/browser/index.ts' }, 'dist/browser'),
  script(
    { engine: 'runtime/browser/engine.ts' },
    'dist/browser',
    engineInWorker,
    binaryenInParts(`import { loadBinaryen } from ${LOADER}; export default await loadBinaryen();`),
    copy({ 'libpg-query.wasm': 'node_modules/libpg-query/wasm/libpg-query.wasm' }),
  ),
  script({ typescript: 'node_modules/typescript/lib/typescript.js' }, 'dist/browser'),
  script(
    { main: 'playground/main.ts' },
    'dist/playground',
    libraryOutside,
    copy({ 'index.html': 'playground/index.html', 'icon.svg': 'playground/icon.svg', ...Object.fromEntries(styles) }),
  ),
]);
