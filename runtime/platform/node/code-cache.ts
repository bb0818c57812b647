import { isAscii } from 'node:buffer';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runInThisContext, Script } from 'node:vm';

// Parsing the chunks of the Node build, and compiling each function at its first call, takes longer than a small query.
// So the build runs some queries and stores V8's bytecode. That serves only the same release of Node; any other loads
// the chunks as usual. Nothing is written at run time.

const FOLDER = dirname(fileURLToPath(import.meta.url));
const CACHE = join(FOLDER, 'bytecode', `${process.version}-${process.versions.v8}-${process.platform}-${process.arch}`);

const WRAPPER_START = Buffer.from('(function (exports, require, module, __filename, __dirname) {');
const WRAPPER_END = Buffer.from('\n})');

const requireAsUsual = createRequire(import.meta.url);

/** Scripts get no source maps, and run outside any context that a test runner has made. */
const isUsable = existsSync(CACHE) && !process.sourceMapsEnabled && runInThisContext('Object') === Object;

let recorded: Map<string, Script> | undefined;

/** `require`, for the build's chunks. They enter Node's own cache of modules, so each still runs only once. */
export function requireChunk(specifier: string): unknown {
  if (!specifier.startsWith('./') || !(isUsable || recorded)) return requireAsUsual(specifier);
  const filename = join(FOLDER, specifier);
  const known = requireAsUsual.cache[filename];
  if (known) return known.exports;
  const bytecode = join(CACHE, basename(specifier));
  if (!recorded && !existsSync(bytecode)) return requireAsUsual(specifier);

  const wrapped = Buffer.concat([WRAPPER_START, readFileSync(filename), WRAPPER_END]);
  const source = wrapped.toString(isAscii(wrapped) ? 'latin1' : 'utf8');
  const script = new Script(source, { filename, cachedData: recorded ? undefined : readFileSync(bytecode) });
  recorded?.set(bytecode, script);
  const module = Object.assign(new Module(filename), { filename });
  requireAsUsual.cache[filename] = module;
  try {
    script.runInThisContext().call(module.exports, module.exports, requireChunk, module, filename, FOLDER);
  } catch (error) {
    delete requireAsUsual.cache[filename];
    throw error;
  }
  module.loaded = true;
  return module.exports;
}

/** For the build: stores the bytecode of all that some work loads and calls. */
export async function recordBytecode(work: () => Promise<void>): Promise<void> {
  recorded = new Map();
  await work();
  mkdirSync(CACHE, { recursive: true });
  for (const [path, script] of recorded) writeFileSync(path, script.createCachedData());
}
