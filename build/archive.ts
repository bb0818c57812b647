import { readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { brotliCompress, constants } from 'node:zlib';
import { build, type Plugin } from 'rolldown';
import type { Archive } from '../runtime/platform/node/archive.ts';

const TYPESCRIPT = 'node_modules/typescript/lib';

/** The compiler, and the declarations of the language's own library. */
const typescriptFiles = () =>
  readdirSync(TYPESCRIPT)
    .filter((name) => /^(typescript\.js|lib\.(es|decorators).*\.d\.ts)$/.test(name))
    .map((name) => [name, readFileSync(`${TYPESCRIPT}/${name}`)] as const);

async function pack(content: string | Uint8Array): Promise<string> {
  const packed = await promisify(brotliCompress)(content, { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } });
  return packed.toString('base64');
}

async function loaderScript(): Promise<string> {
  const { output } = await build({
    input: './runtime/platform/node/archive.ts',
    platform: 'node',
    write: false,
    output: { format: 'cjs', strict: true, comments: false },
  });
  return output[0].code;
}

/** Adds archive.js to the Node build: the same library as one module, which bundlers get in place of index.js. */
export const archive: Plugin = {
  name: 'archive',
  async generateBundle(_, bundle) {
    const index = bundle['index.cjs'];
    if (index.type !== 'chunk') return this.error('the library has no entry');
    const own = Object.values(bundle)
      .filter(({ fileName }) => /\.(cjs|wasm)$/.test(fileName))
      .map((file) => [file.fileName, file.type === 'chunk' ? file.code : file.source] as const);
    const files = [...own, ...typescriptFiles()].map(async ([name, content]) => [name, await pack(content)]);
    const whole: Archive = { loader: await loaderScript(), files: Object.fromEntries(await Promise.all(files)) };
    // Webpack would take a call of `createRequire` in this module for an import to follow.
    const source = `/*! Sinter includes other software. Its notices are in sinterdb/dist/node/NOTICES.txt. */
import Module from 'node:module';
import { compileFunction } from 'node:vm';

const archive = ${JSON.stringify(whole, undefined, 2)};
const loader = {};
const start = \`const require = Module.createRequire(process.execPath); \${archive.loader}\`;
compileFunction(\`'use strict'; \${start}\`, ['exports', 'Module'])(loader, Module);
export const { ${index.exports.join(', ')} } = loader.runArchive(archive, 'index.cjs');
`;
    this.emitFile({ type: 'asset', fileName: 'archive.js', source });
  },
};
