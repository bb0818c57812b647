import { resolve } from 'node:path';
import { defineConfig } from 'rolldown';
import { dts } from 'rolldown-plugin-dts';
import { binaryenInParts } from './binaryen.ts';

/** Dependencies are installed beside the package, not copied into it. Binaryen is the exception. */
const external = /^(?!binaryen$)[\w@]/;

const binaryen = binaryenInParts(`
  import { readFile } from 'node:fs/promises';
  import { startBinaryen } from ${JSON.stringify(resolve('codegen/wasm/start.ts'))};
  const beside = (name) => new URL(name, import.meta.url);
  const [glue, wasm] = await Promise.all([import(beside('binaryen.js')), readFile(beside('binaryen.wasm'))]);
  export default await startBinaryen(glue.default, wasm);`);

/**
 * The command, the library and its worker thread. Node takes longer to load hundreds of modules than to answer a small
 * query, so they are bundled. Each `import()` starts a chunk of its own, and all chunks lie beside the worker's.
 */
export const code = defineConfig({
  input: { cli: './cli/main.ts', index: './runtime/index.ts', 'node-worker': './runtime/platform/node-worker.ts' },
  external,
  platform: 'node',
  plugins: [binaryen],
  checks: { pluginTimings: false },
  output: { dir: 'dist/node', cleanDir: true, sourcemap: true, comments: false },
});

/** The public interface, as one file. */
export const declarations = defineConfig({
  input: './runtime/index.ts',
  external,
  plugins: [dts({ emitDtsOnly: true })],
  checks: { bundlerTimings: false },
  output: { dir: 'dist/types', cleanDir: true },
});

export default [code, declarations];
