import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { parseSync } from 'rolldown/utils';

/** What a module takes from another of the project's when it starts. Without a name, it takes all. */
export interface Import {
  readonly path: string;
  readonly name: string | undefined;
}

interface ModuleSyntax {
  readonly imports: readonly Import[];
  /** The modules that it names in `import()`. */
  readonly deferred: readonly string[];
  readonly exports: readonly string[];
}

/** The imports between the project's modules, leaving out those of types. */
export class ModuleGraph {
  readonly #modules = new Map<string, ModuleSyntax>();

  /** `replaced` has the source of those modules that a build does not read from the disk. */
  constructor(private readonly replaced: ReadonlyMap<string, string>) {}

  of(path: string): ModuleSyntax {
    const syntax = this.#modules.get(path) ?? read(path, this.replaced.get(path) ?? readFileSync(path, 'utf8'));
    this.#modules.set(path, syntax);
    return syntax;
  }

  /** The entries, and all that `next` leads to from them. */
  reach(entries: Iterable<string>, next: (module: ModuleSyntax) => readonly string[]): Set<string> {
    const reached = new Set(entries);
    for (const module of reached) for (const path of next(this.of(module))) reached.add(path);
    return reached;
  }
}

function read(path: string, source: string): ModuleSyntax {
  const { staticImports, staticExports, dynamicImports } = parseSync(path, source).module;
  const own = (request: string | undefined) => (request?.startsWith('.') ? [resolve(dirname(path), request)] : []);
  const exported = staticExports.flatMap(({ entries }) => entries).filter(({ isType }) => !isType);
  const imported = staticImports
    .flatMap(({ moduleRequest, entries }) => entries.map((entry) => ({ ...entry, moduleRequest })))
    .filter(({ isType }) => !isType);
  return {
    imports: [...imported, ...exported].flatMap(({ moduleRequest, importName }) =>
      own(moduleRequest?.value).map((from) => ({ path: from, name: importName.name ?? undefined })),
    ),
    deferred: dynamicImports.flatMap(({ moduleRequest: { start, end } }) => own(source.slice(start + 1, end - 1))),
    exports: exported.flatMap(({ exportName }) => exportName.name ?? []),
  };
}
