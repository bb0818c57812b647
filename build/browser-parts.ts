import { dirname, relative, resolve } from 'node:path';
import { type Plugin, RolldownMagicString } from 'rolldown';
import { ModuleGraph } from './module-graph.ts';

// A page fetches only what its queries need, so the engine has two parts in scripts of their own: the compiler, and
// the extras, which are all else that it names in `import()`. They cannot import from the engine's script, which a
// bundler renames, and must not have their own copy of anything with a state. So the engine puts all that a part takes
// from it into a global object, and only then loads it.

export const ENGINE_ENTRY = resolve('runtime/browser/engine.ts');
export const COMPILER_ENTRY = resolve('runtime/execution/compiled/engine.ts');
export const EXTRAS_ENTRY = '\0extras';

const [LENDER, BORROWED] = ['\0lender:', '\0borrowed:'];

type PartName = 'compiler' | 'extras';

const lentTo = (part: PartName): string => `globalThis[Symbol.for('sinter ${part}')]`;
const quoted = JSON.stringify;
const nameOf = (path: string): string => relative('.', path).replaceAll('\\', '/');
const isCompilers = (path: string): boolean => /^(codegen|runtime\/execution\/compiled)\//.test(nameOf(path));

interface Part {
  readonly modules: ReadonlySet<string>;
  /** The names that it takes from each of the engine's modules. */
  readonly borrowed: ReadonlyMap<string, ReadonlySet<string>>;
}

function partOf(graph: ModuleGraph, entries: readonly string[], isOwn: (path: string) => boolean): Part {
  const borrowed = new Map<string, Set<string>>();
  const modules = graph.reach(entries, ({ imports, deferred }) => {
    const taken = [...imports, ...deferred.map((path) => ({ path, name: undefined }))];
    for (const { path, name } of taken.filter(({ path }) => !isOwn(path)))
      borrowed.set(path, new Set([...(borrowed.get(path) ?? []), ...(name ? [name] : graph.of(path).exports)]));
    return taken.map(({ path }) => path).filter(isOwn);
  });
  return { modules, borrowed };
}

/** A module of the engine that lends to a part, and loads it. */
function lender(name: PartName, { borrowed }: Part, loader: string): string {
  const modules = [...borrowed].map(([path, names], at) => ({
    imports: `import { ${[...names].map((name) => `${name} as m${at}_${name}`)} } from ${quoted(path)};`,
    entry: `${quoted(nameOf(path))}: { ${[...names].map((name) => `${name}: m${at}_${name}`)} }`,
  }));
  return `import { loadBinaryen, loadScript } from ${quoted(loader)};
    ${modules.map(({ imports }) => imports).join('\n')}
    const lent = ${lentTo(name)} = { ${modules.map(({ entry }) => entry)} };
    let binaryen;
    export async function load() {
      ${name === 'compiler' ? 'lent.binaryen = await (binaryen ??= loadBinaryen());' : ''}
      return loadScript('${name}');
    }`;
}

function borrowing(name: PartName, { borrowed }: Part): Plugin {
  return {
    name: 'borrowing-from-engine',
    resolveId(id, importer) {
      if (id === 'binaryen') return BORROWED + id;
      const path = importer && resolve(dirname(importer), id);
      return path && borrowed.has(path) ? BORROWED + nameOf(path) : null;
    },
    load(id) {
      if (!id.startsWith(BORROWED)) return null;
      const module = id.slice(BORROWED.length);
      if (module === 'binaryen') return `export default ${lentTo(name)}.binaryen;`;
      return `export const { ${[...(borrowed.get(resolve(module)) ?? [])]} } = ${lentTo(name)}[${quoted(module)}];`;
    },
  };
}

/** The plugins for the engine's script and for its parts'. `replaced` has the sources that stand in for some modules. */
export function splitEngine(loader: string, replaced: ReadonlyMap<string, string>) {
  const graph = new ModuleGraph(replaced);
  const compiler = partOf(graph, [COMPILER_ENTRY], isCompilers);
  const engine = graph.reach([ENGINE_ENTRY, loader, ...compiler.borrowed.keys()], ({ imports }) =>
    imports.map(({ path }) => path),
  );
  const isExtra = (path: string) => path !== COMPILER_ENTRY && !engine.has(path);
  const deferred = [...new Set([...engine].flatMap((module) => graph.of(module).deferred))].filter(isExtra);
  const own = partOf(graph, deferred, isExtra);
  const extras = { ...own, borrowed: new Map([...own.borrowed, [loader, new Set(graph.of(loader).exports)]]) };
  const parts = { compiler, extras };

  const loading = (name: PartName) => `import(${quoted(LENDER + name)}).then(({ load }) => load())`;
  const lending: Plugin = {
    name: 'lending-to-parts',
    resolveId: (id) => (id.startsWith(LENDER) ? id : null),
    load(id) {
      const name = id.startsWith(LENDER) && (id.slice(LENDER.length) as PartName);
      return name ? lender(name, parts[name], loader) : null;
    },
    transform(code, id) {
      if (!engine.has(id) || graph.of(id).deferred.length === 0) return null;
      const source = new RolldownMagicString(code);
      for (const { 0: call, 1: request, index } of code.matchAll(/(?<!typeof )import\('(\.[^']+)'\)/g)) {
        const path = resolve(dirname(id), request);
        const extra = `${loading('extras')}.then((extras) => extras.default[${quoted(nameOf(path))}]())`;
        if (!engine.has(path))
          source.overwrite(index, index + call.length, isExtra(path) ? extra : loading('compiler'));
      }
      return { code: source };
    },
  };
  const listing: Plugin = {
    name: 'list-of-extras',
    resolveId: (id) => (id === EXTRAS_ENTRY ? id : null),
    load: (id) =>
      id === EXTRAS_ENTRY
        ? `export default { ${deferred.map((path) => `${quoted(nameOf(path))}: () => import(${quoted(path)})`)} };`
        : null,
  };
  return { lending, compiler: [borrowing('compiler', compiler)], extras: [listing, borrowing('extras', extras)] };
}
