import { readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import type { Plugin } from 'rolldown';
import { parseSync } from 'rolldown/utils';

// A page with little data never compiles a query, so the compiler is a script of its own. It cannot import from the
// engine's script, which a bundler renames, and must not have its own copy of anything with a state. So the engine puts
// all that the compiler takes from it into a global object, and only then loads it.

export const COMPILER_ENTRY = resolve('runtime/execution/compiled/engine.ts');

const LENT = "globalThis[Symbol.for('sinter engine')]";
const [LENDER, BORROWED] = ['\0lender', '\0borrowed:'];

const nameOf = (path: string): string => relative('.', path).replaceAll('\\', '/');

const isCompilers = (path: string): boolean => /^(codegen|runtime\/execution\/compiled)\//.test(nameOf(path));

const syntaxOf = (path: string) => parseSync(path, readFileSync(path, 'utf8')).module;

const exportsOf = (path: string): string[] =>
  syntaxOf(path).staticExports.flatMap(({ entries }) =>
    entries.flatMap(({ exportName, isType }) => (!isType && exportName.name) || []),
  );

/** The names that the compiler's modules import from each of the engine's. */
function borrowings(stubbed: readonly string[]): Map<string, Set<string>> {
  const borrowed = new Map<string, Set<string>>();
  const modules = new Set([COMPILER_ENTRY]);
  for (const module of modules) {
    const { staticImports, staticExports } = syntaxOf(module);
    const imports = [
      ...staticImports.flatMap(({ moduleRequest, entries }) => entries.map((entry) => ({ ...entry, moduleRequest }))),
      ...staticExports.flatMap(({ entries }) => entries),
    ];
    for (const { moduleRequest, importName, isType } of imports) {
      if (isType || !moduleRequest?.value.startsWith('.')) continue;
      const path = resolve(dirname(module), moduleRequest.value);
      if (isCompilers(path)) {
        if (!stubbed.includes(path)) modules.add(path);
        continue;
      }
      const names = importName.name ? [importName.name] : exportsOf(path);
      borrowed.set(path, new Set([...(borrowed.get(path) ?? []), ...names]));
    }
  }
  return borrowed;
}

/** The plugins for the engine's script and for the compiler's. `stubbed` are modules that the latter leaves out. */
export function splitCompiler(loader: string, stubbed: readonly string[]): { lending: Plugin; borrowing: Plugin } {
  const borrowed = borrowings(stubbed);
  const lending: Plugin = {
    name: 'lending-to-compiler',
    resolveId: (id) => (id === LENDER ? id : null),
    load(id) {
      if (id === resolve('runtime/execution/compiled/load.ts'))
        return `export const importCompiler = async () => (await import(${JSON.stringify(LENDER)})).importCompiler();`;
      if (id !== LENDER) return null;
      const modules = [...borrowed].map(([path, names], at) => ({
        imports: `import { ${[...names].map((name) => `${name} as m${at}_${name}`)} } from ${JSON.stringify(path)};`,
        entry: `${JSON.stringify(nameOf(path))}: { ${[...names].map((name) => `${name}: m${at}_${name}`)} }`,
      }));
      return `import { loadBinaryen, loadScript } from ${loader};
        ${modules.map(({ imports }) => imports).join('\n')}
        let binaryen;
        export async function importCompiler() {
          binaryen ??= loadBinaryen();
          ${LENT} = { binaryen: await binaryen, ${modules.map(({ entry }) => entry)} };
          return loadScript('compiler');
        }`;
    },
  };
  const borrowing: Plugin = {
    name: 'borrowing-from-engine',
    resolveId(id, importer) {
      if (id === 'binaryen') return BORROWED + id;
      const path = importer && id.startsWith('.') && resolve(dirname(importer), id);
      return path && !isCompilers(path) ? BORROWED + nameOf(path) : null;
    },
    load(id) {
      if (!id.startsWith(BORROWED)) return null;
      const name = id.slice(BORROWED.length);
      if (name === 'binaryen') return `export default ${LENT}.binaryen;`;
      return `export const { ${[...(borrowed.get(resolve(name)) ?? [])]} } = ${LENT}[${JSON.stringify(name)}];`;
    },
  };
  return { lending, borrowing };
}
