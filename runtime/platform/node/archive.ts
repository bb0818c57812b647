import { createRequire } from 'node:module';
import { basename, join, relative } from 'node:path';
import { promisify } from 'node:util';
import { compileFunction } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { brotliDecompress, brotliDecompressSync } from 'node:zlib';
import type { System } from 'typescript';
import type { PackageFiles } from './package.ts';

/**
 * The Node build as one value, for a program that is bundled. A bundler copies neither WebAssembly nor the script of a
 * worker, and may leave a module no `require` and no path. So it gets strings, which it cannot change.
 */
export interface Archive {
  /** This module, as a CommonJS script. */
  readonly loader: string;
  /** Each file by its name, compressed with Brotli, in base 64. */
  readonly files: Readonly<Record<string, string>>;
}

/** Where the files seem to lie. Nothing can really be there, since the parent is a file. */
const FOLDER = join(process.execPath, 'sinterdb');

const TYPESCRIPT = 'typescript.js';

const requireBuiltin = createRequire(process.execPath);

/** Runs a module of an archive, and gives its exports. Each other file is unpacked at its first use. */
export function runArchive({ loader, files }: Archive, entry: string): unknown {
  const packed = (name: string) => Buffer.from(files[name], 'base64');
  const textOf = (name: string) => brotliDecompressSync(packed(name)).toString();
  const loaded = new Map<string, { exports: unknown }>();

  const packageFiles: PackageFiles = {
    read: (name) => promisify(brotliDecompress)(packed(name)),
    newWorker(options) {
      const chunks = Object.entries(files).filter(([name]) => name.endsWith('.cjs'));
      const workerData: Archive = { loader, files: Object.fromEntries(chunks) };
      const script = `((exports) => {
        ${loader}
        exports.runArchive(require('node:worker_threads').workerData, 'node-worker.cjs');
      })({})`;
      return new Worker(script, { ...options, eval: true, workerData });
    },
  };

  /** The type checker reads the declarations of the standard library from beside the compiler. */
  function serveDeclarations({ sys }: { sys: System }): void {
    const { readFile } = sys;
    sys.readFile = (path, encoding) => {
      const name = relative(FOLDER, path);
      return Object.hasOwn(files, name) ? textOf(name) : readFile(path, encoding);
    };
  }

  function load(specifier: string): unknown {
    const name = specifier === 'typescript' ? TYPESCRIPT : specifier.startsWith('./') && basename(specifier);
    if (!name) return requireBuiltin(specifier);
    const known = loaded.get(name);
    if (known) return known.exports;
    const filename = join(FOLDER, name);
    const module = { exports: {} };
    const scope = { module, ...module, require: load, __filename: filename, __dirname: FOLDER, ARCHIVE: packageFiles };
    loaded.set(name, module);
    try {
      compileFunction(textOf(name), Object.keys(scope), { filename }).apply(module.exports, Object.values(scope));
    } catch (error) {
      loaded.delete(name);
      throw error;
    }
    if (name === TYPESCRIPT) serveDeclarations(module.exports as { sys: System });
    return module.exports;
  }

  return load(`./${entry}`);
}
